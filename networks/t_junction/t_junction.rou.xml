<!-- Poisson arrivals, 1,200 veh/h in all. -->
<routes>
    <flow id="EW" from="EC" to="CW" period="exp(0.11111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WE" from="WC" to="CE" period="exp(0.11111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="ES" from="EC" to="CS" period="exp(0.02778)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WS" from="WC" to="CS" period="exp(0.02778)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SE" from="SC" to="CE" period="exp(0.02778)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="SW" from="SC" to="CW" period="exp(0.02778)" end="3600" departLane="best" departSpeed="max"/>
</routes>
