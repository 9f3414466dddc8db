<!-- Poisson arrivals, 1,880 veh/h in all. -->
<routes>
    <flow id="WE" from="WA" to="DE" period="exp(0.16667)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="EW" from="ED" to="AW" period="exp(0.16667)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="Ans" from="AnA" to="AAs" period="exp(0.01667)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="AsW" from="AsA" to="AW" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="AnE" from="AnA" to="DE" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WAn" from="WA" to="AAn" period="exp(0.00833)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="Bns" from="BnB" to="BBs" period="exp(0.01667)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="BsW" from="BsB" to="AW" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="BnE" from="BnB" to="DE" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WBn" from="WA" to="BBn" period="exp(0.00833)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="Cns" from="CnC" to="CCs" period="exp(0.01667)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="CsW" from="CsC" to="AW" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="CnE" from="CnC" to="DE" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WCn" from="WA" to="CCn" period="exp(0.00833)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="Dns" from="DnD" to="DDs" period="exp(0.01667)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="DsW" from="DsD" to="AW" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="DnE" from="DnD" to="DE" period="exp(0.01111)" end="3600" departLane="best" departSpeed="max"/>
    <flow id="WDn" from="WA" to="DDn" period="exp(0.00833)" end="3600" departLane="best" departSpeed="max"/>
</routes>
