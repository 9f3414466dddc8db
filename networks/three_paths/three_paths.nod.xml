<!-- The junction of Ahn and Del Vecchio's first example: three one-way paths that cross in a triangle. -->
<nodes>
    <node id="C" x="0" y="0" type="priority"/>
    <node id="in1" x="-0" y="-200"/>
    <node id="out1" x="0" y="200"/>
    <node id="in2" x="173.21" y="100"/>
    <node id="out2" x="-173.21" y="-100"/>
    <node id="in3" x="-173.21" y="100"/>
    <node id="out3" x="173.21" y="-100"/>
</nodes>
