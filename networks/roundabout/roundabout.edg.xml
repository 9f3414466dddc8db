<edges>
    <edge id="Nn" from="N" to="n" numLanes="1" speed="13.89" priority="1"/>
    <edge id="nN" from="n" to="N" numLanes="1" speed="13.89" priority="1"/>
    <edge id="Ee" from="E" to="e" numLanes="1" speed="13.89" priority="1"/>
    <edge id="eE" from="e" to="E" numLanes="1" speed="13.89" priority="1"/>
    <edge id="Ss" from="S" to="s" numLanes="1" speed="13.89" priority="1"/>
    <edge id="sS" from="s" to="S" numLanes="1" speed="13.89" priority="1"/>
    <edge id="Ww" from="W" to="w" numLanes="1" speed="13.89" priority="1"/>
    <edge id="wW" from="w" to="W" numLanes="1" speed="13.89" priority="1"/>
    <edge id="en" from="e" to="n" numLanes="1" speed="8.33" priority="2" spreadType="center" shape="18.00,0.00 17.39,4.66 15.59,9.00 12.73,12.73 9.00,15.59 4.66,17.39 0.00,18.00"/>
    <edge id="nw" from="n" to="w" numLanes="1" speed="8.33" priority="2" spreadType="center" shape="0.00,18.00 -4.66,17.39 -9.00,15.59 -12.73,12.73 -15.59,9.00 -17.39,4.66 -18.00,0.00"/>
    <edge id="ws" from="w" to="s" numLanes="1" speed="8.33" priority="2" spreadType="center" shape="-18.00,0.00 -17.39,-4.66 -15.59,-9.00 -12.73,-12.73 -9.00,-15.59 -4.66,-17.39 0.00,-18.00"/>
    <edge id="se" from="s" to="e" numLanes="1" speed="8.33" priority="2" spreadType="center" shape="0.00,-18.00 4.66,-17.39 9.00,-15.59 12.73,-12.73 15.59,-9.00 17.39,-4.66 18.00,0.00"/>
    <roundabout nodes="e n w s" edges="en nw ws se"/>
</edges>
