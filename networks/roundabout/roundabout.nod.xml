<!-- A single-lane roundabout with four arms. -->
<nodes>
    <node id="N" x="0" y="200"/>
    <node id="E" x="200" y="0"/>
    <node id="S" x="0" y="-200"/>
    <node id="W" x="-200" y="0"/>
    <node id="n" x="0" y="18" type="priority"/>
    <node id="e" x="18" y="0" type="priority"/>
    <node id="s" x="0" y="-18" type="priority"/>
    <node id="w" x="-18" y="0" type="priority"/>
</nodes>
