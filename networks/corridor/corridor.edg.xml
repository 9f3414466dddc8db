<edges>
    <edge id="WA" from="W" to="A" numLanes="2" speed="13.89" priority="2"/>
    <edge id="AW" from="A" to="W" numLanes="2" speed="13.89" priority="2"/>
    <edge id="AB" from="A" to="B" numLanes="2" speed="13.89" priority="2"/>
    <edge id="BA" from="B" to="A" numLanes="2" speed="13.89" priority="2"/>
    <edge id="BC" from="B" to="C" numLanes="2" speed="13.89" priority="2"/>
    <edge id="CB" from="C" to="B" numLanes="2" speed="13.89" priority="2"/>
    <edge id="CD" from="C" to="D" numLanes="2" speed="13.89" priority="2"/>
    <edge id="DC" from="D" to="C" numLanes="2" speed="13.89" priority="2"/>
    <edge id="DE" from="D" to="E" numLanes="2" speed="13.89" priority="2"/>
    <edge id="ED" from="E" to="D" numLanes="2" speed="13.89" priority="2"/>
    <edge id="AnA" from="An" to="A" numLanes="1" speed="13.89" priority="1"/>
    <edge id="AAn" from="A" to="An" numLanes="1" speed="13.89" priority="1"/>
    <edge id="AsA" from="As" to="A" numLanes="1" speed="13.89" priority="1"/>
    <edge id="AAs" from="A" to="As" numLanes="1" speed="13.89" priority="1"/>
    <edge id="BnB" from="Bn" to="B" numLanes="1" speed="13.89" priority="1"/>
    <edge id="BBn" from="B" to="Bn" numLanes="1" speed="13.89" priority="1"/>
    <edge id="BsB" from="Bs" to="B" numLanes="1" speed="13.89" priority="1"/>
    <edge id="BBs" from="B" to="Bs" numLanes="1" speed="13.89" priority="1"/>
    <edge id="CnC" from="Cn" to="C" numLanes="1" speed="13.89" priority="1"/>
    <edge id="CCn" from="C" to="Cn" numLanes="1" speed="13.89" priority="1"/>
    <edge id="CsC" from="Cs" to="C" numLanes="1" speed="13.89" priority="1"/>
    <edge id="CCs" from="C" to="Cs" numLanes="1" speed="13.89" priority="1"/>
    <edge id="DnD" from="Dn" to="D" numLanes="1" speed="13.89" priority="1"/>
    <edge id="DDn" from="D" to="Dn" numLanes="1" speed="13.89" priority="1"/>
    <edge id="DsD" from="Ds" to="D" numLanes="1" speed="13.89" priority="1"/>
    <edge id="DDs" from="D" to="Ds" numLanes="1" speed="13.89" priority="1"/>
</edges>
