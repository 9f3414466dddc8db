<!-- Poisson arrivals: 600 veh/h and 240 people an hour. -->
<routes>
    <flow id="NE" from="NC" to="CE" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="NS" from="NC" to="CS" period="exp(0.02917)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="NW" from="NC" to="CW" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="EN" from="EC" to="CN" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="ES" from="EC" to="CS" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="EW" from="EC" to="CW" period="exp(0.02917)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="SN" from="SC" to="CN" period="exp(0.02917)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="SE" from="SC" to="CE" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="SW" from="SC" to="CW" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="WN" from="WC" to="CN" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="WE" from="WC" to="CE" period="exp(0.02917)" end="3600" departSpeed="max" departLane="best"/>
    <flow id="WS" from="WC" to="CS" period="exp(0.00625)" end="3600" departSpeed="max" departLane="best"/>
    <personFlow id="walkNS" period="exp(0.01667)" end="3600" departPos="210">
        <walk from="NC" to="CS" arrivalPos="30"/>
    </personFlow>
    <personFlow id="walkEW" period="exp(0.01667)" end="3600" departPos="210">
        <walk from="EC" to="CW" arrivalPos="30"/>
    </personFlow>
    <personFlow id="walkSN" period="exp(0.01667)" end="3600" departPos="210">
        <walk from="SC" to="CN" arrivalPos="30"/>
    </personFlow>
    <personFlow id="walkWE" period="exp(0.01667)" end="3600" departPos="210">
        <walk from="WC" to="CE" arrivalPos="30"/>
    </personFlow>
</routes>
