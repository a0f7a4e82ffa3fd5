<?xml version="1.0" encoding="UTF-8"?>
<!-- A winding country road in rain that grows heavier: road works, a hard stop, an invaded bend and an accident. -->
<routes>
  <route id="2" town="rural" traffic="8">
    <weathers>
      <weather route_percentage="0" precipitation="40"/>
      <weather route_percentage="50" precipitation="90"/>
      <weather route_percentage="100" precipitation="100"/>
    </weathers>
    <waypoints>
      <position x="660" y="-561.75" z="0"/>
      <position x="420.43" y="-606.07" z="0"/>
      <position x="196.83" y="-672.55" z="0"/>
      <position x="-17.73" y="-561.82" z="0"/>
      <position x="28.3" y="-321.43" z="0"/>
      <position x="-49.29" y="-87.58" z="0"/>
      <position x="152.02" y="1.75" z="0"/>
      <position x="300" y="1.75" z="0"/>
    </waypoints>
    <scenarios>
      <scenario name="ConstructionObstacleTwoWays_1" type="ConstructionObstacleTwoWays">
        <trigger_point x="570" y="-561.75" z="0" yaw="180"/>
        <distance value="100"/>
        <frequency from="40" to="120"/>
      </scenario>
      <scenario name="HardBreakRoute_1" type="HardBreakRoute">
        <trigger_point x="177.75" y="-666.56" z="0" yaw="163"/>
      </scenario>
      <scenario name="InvadingTurn_1" type="InvadingTurn">
        <trigger_point x="10.83" y="-602.35" z="0" yaw="138"/>
        <distance value="120"/>
        <offset value="0.55"/>
      </scenario>
      <scenario name="ControlLoss_1" type="ControlLoss">
        <trigger_point x="20.21" y="-370.64" z="0" yaw="74"/>
      </scenario>
      <scenario name="AccidentTwoWays_1" type="AccidentTwoWays">
        <trigger_point x="-34.01" y="-40.62" z="0" yaw="56"/>
        <distance value="120"/>
        <frequency from="30" to="115"/>
      </scenario>
    </scenarios>
  </route>
</routes>
