<?xml version="1.0" encoding="UTF-8"?>
<!-- Dense traffic through the lights of the avenue: a hidden pedestrian, a blocked exit and a hard stop. -->
<routes>
  <route id="3" town="town" traffic="40">
    <waypoints>
      <position x="20.14" y="1.03" z="0"/>
      <position x="181.75" y="-70" z="0"/>
      <position x="270" y="-134.75" z="0"/>
      <position x="450" y="-134.75" z="0"/>
      <position x="541.75" y="-210" z="0"/>
      <position x="450" y="-281.75" z="0"/>
      <position x="358.25" y="-210" z="0"/>
      <position x="358.25" y="-50" z="0"/>
    </waypoints>
    <scenarios>
      <scenario name="DynamicObjectCrossing_1" type="DynamicObjectCrossing">
        <trigger_point x="50.1" y="1.75" z="0" yaw="0"/>
        <distance value="35"/>
        <direction value="right"/>
        <blocker_model value="static.prop.advertisement"/>
        <crossing_angle value="7"/>
      </scenario>
      <scenario name="BlockedIntersection_1" type="BlockedIntersection">
        <trigger_point x="181.75" y="-96.89" z="0" yaw="270"/>
      </scenario>
      <scenario name="HardBreakRoute_1" type="HardBreakRoute">
        <trigger_point x="432.69" y="-134.75" z="0" yaw="0"/>
      </scenario>
      <scenario name="ControlLoss_1" type="ControlLoss">
        <trigger_point x="541.75" y="-195.61" z="0" yaw="270"/>
      </scenario>
      <scenario name="VehicleTurningRoutePedestrian_1" type="VehicleTurningRoutePedestrian">
        <trigger_point x="385.94" y="-281.75" z="0" yaw="180"/>
      </scenario>
    </scenarios>
  </route>
</routes>
