<?xml version="1.0" encoding="UTF-8"?>
<!-- A country road on which pedestrians and cyclists cross. -->
<routes>
  <route id="5" town="rural" traffic="8">
    <waypoints>
      <position x="350" y="1.75" z="0"/>
      <position x="600" y="1.75" z="0"/>
      <position x="690.79" y="-150.22" z="0"/>
      <position x="675.11" y="-379.61" z="0"/>
      <position x="771.5" y="-558.26" z="0"/>
      <position x="877.52" y="-618.9" z="0"/>
    </waypoints>
    <scenarios>
      <scenario name="DynamicObjectCrossing_1" type="DynamicObjectCrossing">
        <trigger_point x="460" y="1.75" z="0" yaw="0"/>
        <distance value="50"/>
        <direction value="right"/>
        <blocker_model value="static.prop.container"/>
        <crossing_angle value="10"/>
      </scenario>
      <scenario name="VehicleTurningRoute_1" type="VehicleTurningRoute">
        <trigger_point x="650" y="1.75" z="0" yaw="0"/>
      </scenario>
      <scenario name="HazardAtSideLaneTwoWays_1" type="HazardAtSideLaneTwoWays">
        <trigger_point x="701.07" y="-111.75" z="0" yaw="264"/>
        <distance value="60"/>
        <frequency value="120"/>
        <bicycle_speed value="10"/>
        <bicycle_drive_distance value="50"/>
      </scenario>
      <scenario name="DynamicObjectCrossing_2" type="DynamicObjectCrossing">
        <trigger_point x="660.99" y="-353.14" z="0" yaw="298"/>
        <distance value="45"/>
        <direction value="left"/>
        <blocker_model value="static.prop.vendingmachine"/>
        <crossing_angle value="0"/>
      </scenario>
      <scenario name="VehicleTurningRoutePedestrian_1" type="VehicleTurningRoutePedestrian">
        <trigger_point x="701.75" y="-504.22" z="0" yaw="270"/>
      </scenario>
    </scenarios>
  </route>
</routes>
