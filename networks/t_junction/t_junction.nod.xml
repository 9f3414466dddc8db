<!-- A side road meets a priority road. -->
<nodes>
    <node id="C" x="0" y="0" type="priority"/>
    <node id="E" x="200" y="0"/>
    <node id="S" x="0" y="-200"/>
    <node id="W" x="-200" y="0"/>
</nodes>
