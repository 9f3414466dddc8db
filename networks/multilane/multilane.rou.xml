<!-- Poisson arrivals, 4,800 veh/h in all. -->
<routes>
    <flow id="NE" from="NC" to="CE" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="NS" from="NC" to="CS" period="exp(0.23333)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="NW" from="NC" to="CW" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="ES" from="EC" to="CS" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="EW" from="EC" to="CW" period="exp(0.23333)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="EN" from="EC" to="CN" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SW" from="SC" to="CW" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SN" from="SC" to="CN" period="exp(0.23333)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SE" from="SC" to="CE" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WN" from="WC" to="CN" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WE" from="WC" to="CE" period="exp(0.23333)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WS" from="WC" to="CS" period="exp(0.05000)" end="3600" departLane="best" departSpeed="max"/>
</routes>
