<!-- Poisson arrivals, 1,200 veh/h in all. -->
<routes>
    <flow id="path1" from="in1C" to="Cout1" period="exp(0.11111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="path2" from="in2C" to="Cout2" period="exp(0.11111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="path3" from="in3C" to="Cout3" period="exp(0.11111)" end="3600" departLane="best" departSpeed="max"/>
</routes>
