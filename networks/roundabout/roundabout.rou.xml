<!-- Poisson arrivals, 1,400 veh/h in all. -->
<routes>
    <flow id="NE" from="Nn" to="eE" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="NS" from="Nn" to="sS" period="exp(0.06806)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="NW" from="Nn" to="wW" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="ES" from="Ee" to="sS" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="EW" from="Ee" to="wW" period="exp(0.06806)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="EN" from="Ee" to="nN" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SW" from="Ss" to="wW" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SN" from="Ss" to="nN" period="exp(0.06806)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SE" from="Ss" to="eE" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WN" from="Ww" to="nN" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WE" from="Ww" to="eE" period="exp(0.06806)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WS" from="Ww" to="sS" period="exp(0.01458)" end="3600" departLane="best" departSpeed="max"/>
</routes>
