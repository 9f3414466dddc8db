<?xml version="1.0" encoding="UTF-8"?>


<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="-250.00,-250.00,250.00,250.00" origBoundary="-250.00,-250.00,250.00,250.00" projParameter="!"/>

    <edge id=":C_0" function="internal">
        <lane id=":C_0_0" index="0" disallow="pedestrian" speed="6.51" length="9.03" shape="-1.60,7.20 -1.95,4.75 -3.00,3.00 -4.75,1.95 -7.20,1.60"/>
    </edge>
    <edge id=":C_1" function="internal">
        <lane id=":C_1_0" index="0" disallow="pedestrian" speed="13.89" length="14.40" shape="-1.60,7.20 -1.60,-7.20"/>
    </edge>
    <edge id=":C_2" function="internal">
        <lane id=":C_2_0" index="0" disallow="pedestrian" speed="8.00" length="14.19" shape="-1.60,7.20 -1.05,3.35 0.60,0.60 3.35,-1.05 7.20,-1.60"/>
    </edge>
    <edge id=":C_3" function="internal">
        <lane id=":C_3_0" index="0" disallow="pedestrian" speed="6.51" length="9.03" shape="7.20,1.60 4.75,1.95 3.00,3.00 1.95,4.75 1.60,7.20"/>
    </edge>
    <edge id=":C_4" function="internal">
        <lane id=":C_4_0" index="0" disallow="pedestrian" speed="13.89" length="14.40" shape="7.20,1.60 -7.20,1.60"/>
    </edge>
    <edge id=":C_5" function="internal">
        <lane id=":C_5_0" index="0" disallow="pedestrian" speed="8.00" length="14.19" shape="7.20,1.60 3.35,1.05 0.60,-0.60 -1.05,-3.35 -1.60,-7.20"/>
    </edge>
    <edge id=":C_6" function="internal">
        <lane id=":C_6_0" index="0" disallow="pedestrian" speed="6.51" length="9.03" shape="1.60,-7.20 1.95,-4.75 3.00,-3.00 4.75,-1.95 7.20,-1.60"/>
    </edge>
    <edge id=":C_7" function="internal">
        <lane id=":C_7_0" index="0" disallow="pedestrian" speed="13.89" length="14.40" shape="1.60,-7.20 1.60,7.20"/>
    </edge>
    <edge id=":C_8" function="internal">
        <lane id=":C_8_0" index="0" disallow="pedestrian" speed="8.00" length="14.19" shape="1.60,-7.20 1.05,-3.35 -0.60,-0.60 -3.35,1.05 -7.20,1.60"/>
    </edge>
    <edge id=":C_9" function="internal">
        <lane id=":C_9_0" index="0" disallow="pedestrian" speed="6.51" length="9.03" shape="-7.20,-1.60 -4.75,-1.95 -3.00,-3.00 -1.95,-4.75 -1.60,-7.20"/>
    </edge>
    <edge id=":C_10" function="internal">
        <lane id=":C_10_0" index="0" disallow="pedestrian" speed="13.89" length="14.40" shape="-7.20,-1.60 7.20,-1.60"/>
    </edge>
    <edge id=":C_11" function="internal">
        <lane id=":C_11_0" index="0" disallow="pedestrian" speed="8.00" length="14.19" shape="-7.20,-1.60 -3.35,-1.05 -0.60,0.60 1.05,3.35 1.60,7.20"/>
    </edge>
    <edge id=":C_c0" function="crossing" crossingEdges="CN NC">
        <lane id=":C_c0_0" index="0" allow="pedestrian" speed="2.78" length="6.40" width="4.00" shape="3.20,5.20 -3.20,5.20" outlineShape="3.20,7.20 -3.20,7.20 -7.20,3.20 -7.20,5.20 -5.20,7.20 -3.20,7.20 -7.20,3.20 7.20,3.20 5.98,3.31 4.98,3.64 4.20,4.20 3.64,4.98 3.31,5.98"/>
    </edge>
    <edge id=":C_c1" function="crossing" crossingEdges="CE EC">
        <lane id=":C_c1_0" index="0" allow="pedestrian" speed="2.78" length="6.40" width="4.00" shape="5.20,-3.20 5.20,3.20" outlineShape="7.20,-3.20 7.20,3.20 3.20,7.20 5.20,7.20 7.20,5.20 7.20,3.20 3.20,7.20 3.20,-7.20 3.31,-5.98 3.64,-4.98 4.20,-4.20 4.98,-3.64 5.98,-3.31"/>
    </edge>
    <edge id=":C_c2" function="crossing" crossingEdges="CS SC">
        <lane id=":C_c2_0" index="0" allow="pedestrian" speed="2.78" length="6.40" width="4.00" shape="-3.20,-5.20 3.20,-5.20" outlineShape="-3.20,-7.20 3.20,-7.20 7.20,-3.20 7.20,-5.20 5.20,-7.20 3.20,-7.20 7.20,-3.20 -7.20,-3.20 -5.98,-3.31 -4.98,-3.64 -4.20,-4.20 -3.64,-4.98 -3.31,-5.98"/>
    </edge>
    <edge id=":C_c3" function="crossing" crossingEdges="CW WC">
        <lane id=":C_c3_0" index="0" allow="pedestrian" speed="2.78" length="6.40" width="4.00" shape="-5.20,3.20 -5.20,-3.20" outlineShape="-7.20,3.20 -7.20,-3.20 -3.20,-7.20 -5.20,-7.20 -7.20,-5.20 -7.20,-3.20 -3.20,-7.20 -3.20,7.20 -3.31,5.98 -3.64,4.98 -4.20,4.20 -4.98,3.64 -5.98,3.31"/>
    </edge>
    <edge id=":C_w0" function="walkingarea">
        <lane id=":C_w0_0" index="0" allow="pedestrian" speed="2.78" length="3.30" width="4.00" shape="-7.20,3.20 -7.20,5.20 -5.20,7.20 -3.20,7.20 -3.31,5.98 -3.64,4.98 -4.20,4.20 -4.98,3.64 -5.98,3.31"/>
    </edge>
    <edge id=":C_w1" function="walkingarea">
        <lane id=":C_w1_0" index="0" allow="pedestrian" speed="2.78" length="3.30" width="4.00" shape="3.20,7.20 5.20,7.20 7.20,5.20 7.20,3.20 5.98,3.31 4.98,3.64 4.20,4.20 3.64,4.98 3.31,5.98"/>
    </edge>
    <edge id=":C_w2" function="walkingarea">
        <lane id=":C_w2_0" index="0" allow="pedestrian" speed="2.78" length="3.30" width="4.00" shape="7.20,-3.20 7.20,-5.20 5.20,-7.20 3.20,-7.20 3.31,-5.98 3.64,-4.98 4.20,-4.20 4.98,-3.64 5.98,-3.31"/>
    </edge>
    <edge id=":C_w3" function="walkingarea">
        <lane id=":C_w3_0" index="0" allow="pedestrian" speed="2.78" length="3.30" width="4.00" shape="-3.20,-7.20 -5.20,-7.20 -7.20,-5.20 -7.20,-3.20 -5.98,-3.31 -4.98,-3.64 -4.20,-4.20 -3.64,-4.98 -3.31,-5.98"/>
    </edge>
    <edge id=":E_w0" function="walkingarea">
        <lane id=":E_w0_0" index="0" allow="pedestrian" speed="2.78" length="8.40" width="2.00" shape="250.00,3.20 250.00,5.20 250.00,-5.20 250.00,-3.20"/>
    </edge>
    <edge id=":N_w0" function="walkingarea">
        <lane id=":N_w0_0" index="0" allow="pedestrian" speed="2.78" length="8.40" width="2.00" shape="-3.20,250.00 -5.20,250.00 5.20,250.00 3.20,250.00"/>
    </edge>
    <edge id=":S_w0" function="walkingarea">
        <lane id=":S_w0_0" index="0" allow="pedestrian" speed="2.78" length="8.40" width="2.00" shape="3.20,-250.00 5.20,-250.00 -5.20,-250.00 -3.20,-250.00"/>
    </edge>
    <edge id=":W_w0" function="walkingarea">
        <lane id=":W_w0_0" index="0" allow="pedestrian" speed="2.78" length="8.40" width="2.00" shape="-250.00,-3.20 -250.00,-5.20 -250.00,5.20 -250.00,3.20"/>
    </edge>

    <edge id="CE" from="C" to="E" priority="2">
        <lane id="CE_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="7.20,-4.20 250.00,-4.20"/>
        <lane id="CE_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="7.20,-1.60 250.00,-1.60"/>
    </edge>
    <edge id="CN" from="C" to="N" priority="1">
        <lane id="CN_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="4.20,7.20 4.20,250.00"/>
        <lane id="CN_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="1.60,7.20 1.60,250.00"/>
    </edge>
    <edge id="CS" from="C" to="S" priority="1">
        <lane id="CS_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="-4.20,-7.20 -4.20,-250.00"/>
        <lane id="CS_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="-1.60,-7.20 -1.60,-250.00"/>
    </edge>
    <edge id="CW" from="C" to="W" priority="2">
        <lane id="CW_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="-7.20,4.20 -250.00,4.20"/>
        <lane id="CW_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="-7.20,1.60 -250.00,1.60"/>
    </edge>
    <edge id="EC" from="E" to="C" priority="2">
        <lane id="EC_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="250.00,4.20 7.20,4.20"/>
        <lane id="EC_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="250.00,1.60 7.20,1.60"/>
    </edge>
    <edge id="NC" from="N" to="C" priority="1">
        <lane id="NC_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="-4.20,250.00 -4.20,7.20"/>
        <lane id="NC_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="-1.60,250.00 -1.60,7.20"/>
    </edge>
    <edge id="SC" from="S" to="C" priority="1">
        <lane id="SC_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="4.20,-250.00 4.20,-7.20"/>
        <lane id="SC_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="1.60,-250.00 1.60,-7.20"/>
    </edge>
    <edge id="WC" from="W" to="C" priority="2">
        <lane id="WC_0" index="0" allow="pedestrian" speed="13.89" length="242.80" width="2.00" shape="-250.00,-4.20 -7.20,-4.20"/>
        <lane id="WC_1" index="1" disallow="pedestrian" speed="13.89" length="242.80" shape="-250.00,-1.60 -7.20,-1.60"/>
    </edge>

    <junction id="C" type="priority" x="0.00" y="0.00" incLanes="NC_0 NC_1 EC_0 EC_1 SC_0 SC_1 WC_0 WC_1 :C_w1_0 :C_w2_0 :C_w3_0 :C_w0_0" intLanes=":C_0_0 :C_1_0 :C_2_0 :C_3_0 :C_4_0 :C_5_0 :C_6_0 :C_7_0 :C_8_0 :C_9_0 :C_10_0 :C_11_0 :C_c0_0 :C_c1_0 :C_c2_0 :C_c3_0" shape="-5.20,7.20 5.20,7.20 5.42,6.09 5.70,5.70 6.09,5.42 6.59,5.26 7.20,5.20 7.20,-5.20 6.09,-5.42 5.70,-5.70 5.42,-6.09 5.26,-6.59 5.20,-7.20 -5.20,-7.20 -5.42,-6.09 -5.70,-5.70 -6.09,-5.42 -6.59,-5.26 -7.20,-5.20 -7.20,5.20 -6.09,5.42 -5.70,5.70 -5.42,6.09 -5.26,6.59">
        <request index="0"  response="1001000000010000" foes="1001000100010000" cont="0"/>
        <request index="1"  response="0101111000110000" foes="0101111100110000" cont="0"/>
        <request index="2"  response="0011110111110000" foes="0011110111110000" cont="0"/>
        <request index="3"  response="0011000000000000" foes="0011100010000000" cont="0"/>
        <request index="4"  response="1010000000000000" foes="1010100110000111" cont="0"/>
        <request index="5"  response="0110111000000000" foes="0110111110000110" cont="0"/>
        <request index="6"  response="0110010000000000" foes="0110010000000100" cont="0"/>
        <request index="7"  response="0101110000111000" foes="0101110000111100" cont="0"/>
        <request index="8"  response="1100110000110011" foes="1100110000110111" cont="0"/>
        <request index="9"  response="1100000000000000" foes="1100000000100010" cont="0"/>
        <request index="10" response="1010000000000000" foes="1010000111100110" cont="0"/>
        <request index="11" response="1001000000011000" foes="1001000110111110" cont="0"/>
        <request index="12" response="0000000000000000" foes="0000100010001111" cont="0"/>
        <request index="13" response="0000000000000000" foes="0000010001111100" cont="0"/>
        <request index="14" response="0000000000000000" foes="0000001111100010" cont="0"/>
        <request index="15" response="0000000000000000" foes="0000111100010001" cont="0"/>
    </junction>
    <junction id="E" type="dead_end" x="250.00" y="0.00" incLanes="CE_0 CE_1" intLanes="" shape="250.00,0.00 250.00,-5.20 250.00,0.00"/>
    <junction id="N" type="dead_end" x="0.00" y="250.00" incLanes="CN_0 CN_1" intLanes="" shape="0.00,250.00 5.20,250.00 0.00,250.00"/>
    <junction id="S" type="dead_end" x="0.00" y="-250.00" incLanes="CS_0 CS_1" intLanes="" shape="0.00,-250.00 -5.20,-250.00 0.00,-250.00"/>
    <junction id="W" type="dead_end" x="-250.00" y="0.00" incLanes="CW_0 CW_1" intLanes="" shape="-250.00,0.00 -250.00,5.20 -250.00,0.00"/>

    <connection from="EC" to="CN" fromLane="1" toLane="1" via=":C_3_0" dir="r" state="m"/>
    <connection from="EC" to="CW" fromLane="1" toLane="1" via=":C_4_0" dir="s" state="m"/>
    <connection from="EC" to="CS" fromLane="1" toLane="1" via=":C_5_0" dir="l" state="m"/>
    <connection from="NC" to="CW" fromLane="1" toLane="1" via=":C_0_0" dir="r" state="m"/>
    <connection from="NC" to="CS" fromLane="1" toLane="1" via=":C_1_0" dir="s" state="m"/>
    <connection from="NC" to="CE" fromLane="1" toLane="1" via=":C_2_0" dir="l" state="m"/>
    <connection from="SC" to="CE" fromLane="1" toLane="1" via=":C_6_0" dir="r" state="m"/>
    <connection from="SC" to="CN" fromLane="1" toLane="1" via=":C_7_0" dir="s" state="m"/>
    <connection from="SC" to="CW" fromLane="1" toLane="1" via=":C_8_0" dir="l" state="m"/>
    <connection from="WC" to="CS" fromLane="1" toLane="1" via=":C_9_0" dir="r" state="m"/>
    <connection from="WC" to="CE" fromLane="1" toLane="1" via=":C_10_0" dir="s" state="m"/>
    <connection from="WC" to="CN" fromLane="1" toLane="1" via=":C_11_0" dir="l" state="m"/>

    <connection from=":C_0" to="CW" fromLane="0" toLane="1" dir="r" state="M"/>
    <connection from=":C_1" to="CS" fromLane="0" toLane="1" dir="s" state="M"/>
    <connection from=":C_2" to="CE" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":C_3" to="CN" fromLane="0" toLane="1" dir="r" state="M"/>
    <connection from=":C_4" to="CW" fromLane="0" toLane="1" dir="s" state="M"/>
    <connection from=":C_5" to="CS" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":C_6" to="CE" fromLane="0" toLane="1" dir="r" state="M"/>
    <connection from=":C_7" to="CN" fromLane="0" toLane="1" dir="s" state="M"/>
    <connection from=":C_8" to="CW" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":C_9" to="CS" fromLane="0" toLane="1" dir="r" state="M"/>
    <connection from=":C_10" to="CE" fromLane="0" toLane="1" dir="s" state="M"/>
    <connection from=":C_11" to="CN" fromLane="0" toLane="1" dir="l" state="M"/>

    <connection from=":C_c0" to=":C_w0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_c1" to=":C_w1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_c2" to=":C_w2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_c3" to=":C_w3" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w0" to=":C_c3" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w0" to="CW" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="NC" to=":C_w0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w1" to=":C_c0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w1" to="CN" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="EC" to=":C_w1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w2" to=":C_c1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w2" to="CE" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="SC" to=":C_w2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w3" to=":C_c2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_w3" to="CS" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="WC" to=":C_w3" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":E_w0" to="EC" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="CE" to=":E_w0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":N_w0" to="NC" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="CN" to=":N_w0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":S_w0" to="SC" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="CS" to=":S_w0" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":W_w0" to="WC" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from="CW" to=":W_w0" fromLane="0" toLane="0" dir="s" state="M"/>
</net>
