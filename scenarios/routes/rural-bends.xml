<?xml version="1.0" encoding="UTF-8"?>
<!-- A winding country road: a parked car, cars that cut the bend, rough patches, cyclists and a hard stop. -->
<routes>
  <route id="1" town="rural" traffic="8">
    <waypoints>
      <position x="760" y="1.75" z="0"/>
      <position x="1010" y="1.75" z="0"/>
      <position x="1247.76" y="-42.09" z="0"/>
      <position x="1309.5" y="-278.93" z="0"/>
      <position x="1176.27" y="-483.99" z="0"/>
      <position x="1076.59" y="-685" z="0"/>
      <position x="860.37" y="-602.48" z="0"/>
      <position x="623.32" y="-561.75" z="0"/>
      <position x="520.14" y="-563.05" z="0"/>
    </waypoints>
    <scenarios>
      <scenario name="ParkedObstacleTwoWays_1" type="ParkedObstacleTwoWays">
        <trigger_point x="820" y="1.75" z="0" yaw="0"/>
        <distance value="110"/>
        <frequency from="40" to="110"/>
      </scenario>
      <scenario name="InvadingTurn_1" type="InvadingTurn">
        <trigger_point x="1100" y="1.75" z="0" yaw="0"/>
        <distance value="140"/>
        <offset value="0.4"/>
      </scenario>
      <scenario name="ControlLoss_1" type="ControlLoss">
        <trigger_point x="1282.97" y="-112.99" z="0" yaw="286"/>
      </scenario>
      <scenario name="HazardAtSideLaneTwoWays_1" type="HazardAtSideLaneTwoWays">
        <trigger_point x="1311.38" y="-269.11" z="0" yaw="261"/>
        <distance value="70"/>
        <frequency value="100"/>
        <bicycle_speed value="12"/>
        <bicycle_drive_distance value="50"/>
      </scenario>
      <scenario name="HardBreakRoute_1" type="HardBreakRoute">
        <trigger_point x="1006.67" y="-688.27" z="0" yaw="183"/>
      </scenario>
    </scenarios>
  </route>
</routes>
