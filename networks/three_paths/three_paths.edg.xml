<edges>
    <edge id="in1C" from="in1" to="C" numLanes="1" speed="10" priority="1" spreadType="center" shape="3.50,-200.00 3.50,-16.00"/>
    <edge id="Cout1" from="C" to="out1" numLanes="1" speed="10" priority="1" spreadType="center" shape="3.50,16.00 3.50,200.00"/>
    <edge id="in2C" from="in2" to="C" numLanes="1" speed="10" priority="1" spreadType="center" shape="171.46,103.03 12.11,11.03"/>
    <edge id="Cout2" from="C" to="out2" numLanes="1" speed="10" priority="1" spreadType="center" shape="-15.61,-4.97 -174.96,-96.97"/>
    <edge id="in3C" from="in3" to="C" numLanes="1" speed="10" priority="1" spreadType="center" shape="-174.96,96.97 -15.61,4.97"/>
    <edge id="Cout3" from="C" to="out3" numLanes="1" speed="10" priority="1" spreadType="center" shape="12.11,-11.03 171.46,-103.03"/>
</edges>
