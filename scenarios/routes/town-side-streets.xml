<?xml version="1.0" encoding="UTF-8"?>
<!-- Dense traffic on side streets: a parked car, a turn into a stream, a cyclist and a hidden pedestrian. -->
<routes>
  <route id="4" town="town" traffic="40">
    <waypoints>
      <position x="519.86" y="-281.03" z="0"/>
      <position x="270" y="-281.75" z="0"/>
      <position x="178.25" y="-210" z="0"/>
      <position x="178.25" y="-70" z="0"/>
      <position x="90" y="-1.75" z="0"/>
      <position x="1.75" y="-70" z="0"/>
      <position x="90" y="-134.75" z="0"/>
      <position x="270" y="-134.75" z="0"/>
      <position x="358.25" y="-50" z="0"/>
    </waypoints>
    <scenarios>
      <scenario name="ParkedObstacleTwoWays_1" type="ParkedObstacleTwoWays">
        <trigger_point x="499.9" y="-281.75" z="0" yaw="180"/>
        <distance value="60"/>
        <frequency from="40" to="90"/>
        <speed value="50"/>
      </scenario>
      <scenario name="VehicleTurningRoute_1" type="VehicleTurningRoute">
        <trigger_point x="224.9" y="-281.75" z="0" yaw="180"/>
      </scenario>
      <scenario name="NonSignalizedJunctionRightTurn_1" type="NonSignalizedJunctionRightTurn">
        <trigger_point x="178.25" y="-48.14" z="0" yaw="90"/>
        <flow_speed value="12"/>
        <source_dist_interval from="25" to="50"/>
      </scenario>
      <scenario name="DynamicObjectCrossing_1" type="DynamicObjectCrossing">
        <trigger_point x="1.75" y="-33.07" z="0" yaw="270"/>
        <distance value="40"/>
        <direction value="right"/>
        <blocker_model value="static.prop.busstoplb"/>
        <crossing_angle value="0"/>
      </scenario>
      <scenario name="BlockedIntersection_1" type="BlockedIntersection">
        <trigger_point x="333.84" y="-134.75" z="0" yaw="0"/>
      </scenario>
    </scenarios>
  </route>
</routes>
