<!-- A main road with two signals, and two side roads that are only 30 m apart. -->
<nodes>
    <node id="W" x="-200" y="0"/>
    <node id="E" x="500" y="0"/>
    <node id="A" x="0" y="0" type="traffic_light"/>
    <node id="B" x="120" y="0" type="priority"/>
    <node id="C" x="150" y="0" type="priority"/>
    <node id="D" x="300" y="0" type="traffic_light"/>
    <node id="An" x="0" y="150"/>
    <node id="As" x="0" y="-150"/>
    <node id="Bn" x="120" y="150"/>
    <node id="Bs" x="120" y="-150"/>
    <node id="Cn" x="150" y="150"/>
    <node id="Cs" x="150" y="-150"/>
    <node id="Dn" x="300" y="150"/>
    <node id="Ds" x="300" y="-150"/>
</nodes>
