<!-- Four arms of one lane each way, with sidewalks and zebra crossings. East-west has priority. -->
<nodes>
    <node id="C" x="0" y="0" type="priority"/>
    <node id="N" x="0" y="250"/>
    <node id="E" x="250" y="0"/>
    <node id="S" x="0" y="-250"/>
    <node id="W" x="-250" y="0"/>
</nodes>
