<?xml version="1.0" encoding="UTF-8"?>


<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="-200.00,-200.00,200.00,0.00" origBoundary="-200.00,-200.00,200.00,0.00" projParameter="!"/>

    <edge id=":C_0" function="internal">
        <lane id=":C_0_0" index="0" speed="13.89" length="14.40" shape="7.20,1.60 -7.20,1.60"/>
    </edge>
    <edge id=":C_1" function="internal">
        <lane id=":C_1_0" index="0" speed="8.00" length="4.07" shape="7.20,1.60 3.35,1.05 3.20,0.96"/>
    </edge>
    <edge id=":C_6" function="internal">
        <lane id=":C_6_0" index="0" speed="8.00" length="10.13" shape="3.20,0.96 0.60,-0.60 -1.05,-3.35 -1.60,-7.20"/>
    </edge>
    <edge id=":C_2" function="internal">
        <lane id=":C_2_0" index="0" speed="6.51" length="9.03" shape="1.60,-7.20 1.95,-4.75 3.00,-3.00 4.75,-1.95 7.20,-1.60"/>
    </edge>
    <edge id=":C_3" function="internal">
        <lane id=":C_3_0" index="0" speed="8.00" length="14.19" shape="1.60,-7.20 1.05,-3.35 -0.60,-0.60 -3.35,1.05 -7.20,1.60"/>
    </edge>
    <edge id=":C_4" function="internal">
        <lane id=":C_4_0" index="0" speed="6.51" length="9.03" shape="-7.20,-1.60 -4.75,-1.95 -3.00,-3.00 -1.95,-4.75 -1.60,-7.20"/>
    </edge>
    <edge id=":C_5" function="internal">
        <lane id=":C_5_0" index="0" speed="13.89" length="14.40" shape="-7.20,-1.60 7.20,-1.60"/>
    </edge>

    <edge id="CE" from="C" to="E" priority="2">
        <lane id="CE_0" index="0" speed="13.89" length="192.80" shape="7.20,-1.60 200.00,-1.60"/>
    </edge>
    <edge id="CS" from="C" to="S" priority="1">
        <lane id="CS_0" index="0" speed="13.89" length="192.80" shape="-1.60,-7.20 -1.60,-200.00"/>
    </edge>
    <edge id="CW" from="C" to="W" priority="2">
        <lane id="CW_0" index="0" speed="13.89" length="192.80" shape="-7.20,1.60 -200.00,1.60"/>
    </edge>
    <edge id="EC" from="E" to="C" priority="2">
        <lane id="EC_0" index="0" speed="13.89" length="192.80" shape="200.00,1.60 7.20,1.60"/>
    </edge>
    <edge id="SC" from="S" to="C" priority="1">
        <lane id="SC_0" index="0" speed="13.89" length="192.80" shape="1.60,-200.00 1.60,-7.20"/>
    </edge>
    <edge id="WC" from="W" to="C" priority="2">
        <lane id="WC_0" index="0" speed="13.89" length="192.80" shape="-200.00,-1.60 -7.20,-1.60"/>
    </edge>

    <junction id="C" type="priority" x="0.00" y="0.00" incLanes="EC_0 SC_0 WC_0" intLanes=":C_0_0 :C_6_0 :C_2_0 :C_3_0 :C_4_0 :C_5_0" shape="7.20,3.20 7.20,-3.20 4.98,-3.64 4.20,-4.20 3.64,-4.98 3.31,-5.98 3.20,-7.20 -3.20,-7.20 -3.64,-4.98 -4.20,-4.20 -4.98,-3.64 -5.98,-3.31 -7.20,-3.20 -7.20,3.20">
        <request index="0" response="000000" foes="001000" cont="0"/>
        <request index="1" response="110000" foes="111000" cont="1"/>
        <request index="2" response="100000" foes="100000" cont="0"/>
        <request index="3" response="100011" foes="100011" cont="0"/>
        <request index="4" response="000000" foes="000010" cont="0"/>
        <request index="5" response="000000" foes="001110" cont="0"/>
    </junction>
    <junction id="E" type="dead_end" x="200.00" y="0.00" incLanes="CE_0" intLanes="" shape="200.00,0.00 200.00,-3.20 200.00,0.00"/>
    <junction id="S" type="dead_end" x="0.00" y="-200.00" incLanes="CS_0" intLanes="" shape="0.00,-200.00 -3.20,-200.00 0.00,-200.00"/>
    <junction id="W" type="dead_end" x="-200.00" y="0.00" incLanes="CW_0" intLanes="" shape="-200.00,0.00 -200.00,3.20 -200.00,0.00"/>

    <junction id=":C_6_0" type="internal" x="3.20" y="0.96" incLanes=":C_1_0 WC_0" intLanes=":C_3_0 :C_4_0 :C_5_0"/>

    <connection from="EC" to="CW" fromLane="0" toLane="0" via=":C_0_0" dir="s" state="M"/>
    <connection from="EC" to="CS" fromLane="0" toLane="0" via=":C_1_0" dir="l" state="m"/>
    <connection from="SC" to="CE" fromLane="0" toLane="0" via=":C_2_0" dir="r" state="m"/>
    <connection from="SC" to="CW" fromLane="0" toLane="0" via=":C_3_0" dir="l" state="m"/>
    <connection from="WC" to="CS" fromLane="0" toLane="0" via=":C_4_0" dir="r" state="M"/>
    <connection from="WC" to="CE" fromLane="0" toLane="0" via=":C_5_0" dir="s" state="M"/>

    <connection from=":C_0" to="CW" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_1" to="CS" fromLane="0" toLane="0" via=":C_6_0" dir="l" state="m"/>
    <connection from=":C_6" to="CS" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":C_2" to="CE" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_3" to="CW" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":C_4" to="CS" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_5" to="CE" fromLane="0" toLane="0" dir="s" state="M"/>

</net>
