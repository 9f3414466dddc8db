<edges>
    <edge id="NC" from="N" to="C" numLanes="5" speed="13.89" priority="1"/>
    <edge id="CN" from="C" to="N" numLanes="3" speed="13.89" priority="1"/>
    <edge id="EC" from="E" to="C" numLanes="5" speed="13.89" priority="1"/>
    <edge id="CE" from="C" to="E" numLanes="3" speed="13.89" priority="1"/>
    <edge id="SC" from="S" to="C" numLanes="5" speed="13.89" priority="1"/>
    <edge id="CS" from="C" to="S" numLanes="3" speed="13.89" priority="1"/>
    <edge id="WC" from="W" to="C" numLanes="5" speed="13.89" priority="1"/>
    <edge id="CW" from="C" to="W" numLanes="3" speed="13.89" priority="1"/>
</edges>
