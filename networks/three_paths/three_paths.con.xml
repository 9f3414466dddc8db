<connections>
    <connection from="in1C" to="Cout1" fromLane="0" toLane="0"/>
    <connection from="in2C" to="Cout2" fromLane="0" toLane="0"/>
    <connection from="in3C" to="Cout3" fromLane="0" toLane="0"/>
</connections>
