<?xml version="1.0" encoding="UTF-8"?>


<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="-250.00,-250.00,250.00,250.00" origBoundary="-250.00,-250.00,250.00,250.00" projParameter="!"/>

    <edge id=":C_0" function="internal">
        <lane id=":C_0_0" index="0" speed="8.10" length="14.57" shape="-14.40,20.00 -14.75,14.75 -15.80,11.00 -17.55,8.75 -20.00,8.00"/>
    </edge>
    <edge id=":C_1" function="internal">
        <lane id=":C_1_0" index="0" speed="13.89" length="40.13" shape="-11.20,20.00 -8.00,-20.00"/>
        <lane id=":C_1_1" index="1" speed="13.89" length="40.13" shape="-8.00,20.00 -4.80,-20.00"/>
        <lane id=":C_1_2" index="2" speed="13.89" length="40.13" shape="-4.80,20.00 -1.60,-20.00"/>
    </edge>
    <edge id=":C_4" function="internal">
        <lane id=":C_4_0" index="0" speed="12.28" length="9.55" shape="-1.60,20.00 -0.25,10.55"/>
    </edge>
    <edge id=":C_20" function="internal">
        <lane id=":C_20_0" index="0" speed="12.28" length="25.29" shape="-0.25,10.55 3.80,3.80 10.55,-0.25 20.00,-1.60"/>
    </edge>
    <edge id=":C_5" function="internal">
        <lane id=":C_5_0" index="0" speed="8.10" length="14.57" shape="20.00,14.40 14.75,14.75 11.00,15.80 8.75,17.55 8.00,20.00"/>
    </edge>
    <edge id=":C_6" function="internal">
        <lane id=":C_6_0" index="0" speed="13.89" length="40.13" shape="20.00,11.20 -20.00,8.00"/>
        <lane id=":C_6_1" index="1" speed="13.89" length="40.13" shape="20.00,8.00 -20.00,4.80"/>
        <lane id=":C_6_2" index="2" speed="13.89" length="40.13" shape="20.00,4.80 -20.00,1.60"/>
    </edge>
    <edge id=":C_9" function="internal">
        <lane id=":C_9_0" index="0" speed="12.28" length="9.55" shape="20.00,1.60 10.55,0.25"/>
    </edge>
    <edge id=":C_21" function="internal">
        <lane id=":C_21_0" index="0" speed="12.28" length="25.29" shape="10.55,0.25 3.80,-3.80 -0.25,-10.55 -1.60,-20.00"/>
    </edge>
    <edge id=":C_10" function="internal">
        <lane id=":C_10_0" index="0" speed="8.10" length="14.57" shape="14.40,-20.00 14.75,-14.75 15.80,-11.00 17.55,-8.75 20.00,-8.00"/>
    </edge>
    <edge id=":C_11" function="internal">
        <lane id=":C_11_0" index="0" speed="13.89" length="40.13" shape="11.20,-20.00 8.00,20.00"/>
        <lane id=":C_11_1" index="1" speed="13.89" length="40.13" shape="8.00,-20.00 4.80,20.00"/>
        <lane id=":C_11_2" index="2" speed="13.89" length="40.13" shape="4.80,-20.00 1.60,20.00"/>
    </edge>
    <edge id=":C_14" function="internal">
        <lane id=":C_14_0" index="0" speed="12.28" length="9.55" shape="1.60,-20.00 0.25,-10.55"/>
    </edge>
    <edge id=":C_22" function="internal">
        <lane id=":C_22_0" index="0" speed="12.28" length="25.29" shape="0.25,-10.55 -3.80,-3.80 -10.55,0.25 -20.00,1.60"/>
    </edge>
    <edge id=":C_15" function="internal">
        <lane id=":C_15_0" index="0" speed="8.10" length="14.57" shape="-20.00,-14.40 -14.75,-14.75 -11.00,-15.80 -8.75,-17.55 -8.00,-20.00"/>
    </edge>
    <edge id=":C_16" function="internal">
        <lane id=":C_16_0" index="0" speed="13.89" length="40.13" shape="-20.00,-11.20 20.00,-8.00"/>
        <lane id=":C_16_1" index="1" speed="13.89" length="40.13" shape="-20.00,-8.00 20.00,-4.80"/>
        <lane id=":C_16_2" index="2" speed="13.89" length="40.13" shape="-20.00,-4.80 20.00,-1.60"/>
    </edge>
    <edge id=":C_19" function="internal">
        <lane id=":C_19_0" index="0" speed="12.28" length="9.55" shape="-20.00,-1.60 -10.55,-0.25"/>
    </edge>
    <edge id=":C_23" function="internal">
        <lane id=":C_23_0" index="0" speed="12.28" length="25.29" shape="-10.55,-0.25 -3.80,3.80 0.25,10.55 1.60,20.00"/>
    </edge>

    <edge id="CE" from="C" to="E" priority="1">
        <lane id="CE_0" index="0" speed="13.89" length="230.00" shape="20.00,-8.00 250.00,-8.00"/>
        <lane id="CE_1" index="1" speed="13.89" length="230.00" shape="20.00,-4.80 250.00,-4.80"/>
        <lane id="CE_2" index="2" speed="13.89" length="230.00" shape="20.00,-1.60 250.00,-1.60"/>
    </edge>
    <edge id="CN" from="C" to="N" priority="1">
        <lane id="CN_0" index="0" speed="13.89" length="230.00" shape="8.00,20.00 8.00,250.00"/>
        <lane id="CN_1" index="1" speed="13.89" length="230.00" shape="4.80,20.00 4.80,250.00"/>
        <lane id="CN_2" index="2" speed="13.89" length="230.00" shape="1.60,20.00 1.60,250.00"/>
    </edge>
    <edge id="CS" from="C" to="S" priority="1">
        <lane id="CS_0" index="0" speed="13.89" length="230.00" shape="-8.00,-20.00 -8.00,-250.00"/>
        <lane id="CS_1" index="1" speed="13.89" length="230.00" shape="-4.80,-20.00 -4.80,-250.00"/>
        <lane id="CS_2" index="2" speed="13.89" length="230.00" shape="-1.60,-20.00 -1.60,-250.00"/>
    </edge>
    <edge id="CW" from="C" to="W" priority="1">
        <lane id="CW_0" index="0" speed="13.89" length="230.00" shape="-20.00,8.00 -250.00,8.00"/>
        <lane id="CW_1" index="1" speed="13.89" length="230.00" shape="-20.00,4.80 -250.00,4.80"/>
        <lane id="CW_2" index="2" speed="13.89" length="230.00" shape="-20.00,1.60 -250.00,1.60"/>
    </edge>
    <edge id="EC" from="E" to="C" priority="1">
        <lane id="EC_0" index="0" speed="13.89" length="230.00" shape="250.00,14.40 20.00,14.40"/>
        <lane id="EC_1" index="1" speed="13.89" length="230.00" shape="250.00,11.20 20.00,11.20"/>
        <lane id="EC_2" index="2" speed="13.89" length="230.00" shape="250.00,8.00 20.00,8.00"/>
        <lane id="EC_3" index="3" speed="13.89" length="230.00" shape="250.00,4.80 20.00,4.80"/>
        <lane id="EC_4" index="4" speed="13.89" length="230.00" shape="250.00,1.60 20.00,1.60"/>
    </edge>
    <edge id="NC" from="N" to="C" priority="1">
        <lane id="NC_0" index="0" speed="13.89" length="230.00" shape="-14.40,250.00 -14.40,20.00"/>
        <lane id="NC_1" index="1" speed="13.89" length="230.00" shape="-11.20,250.00 -11.20,20.00"/>
        <lane id="NC_2" index="2" speed="13.89" length="230.00" shape="-8.00,250.00 -8.00,20.00"/>
        <lane id="NC_3" index="3" speed="13.89" length="230.00" shape="-4.80,250.00 -4.80,20.00"/>
        <lane id="NC_4" index="4" speed="13.89" length="230.00" shape="-1.60,250.00 -1.60,20.00"/>
    </edge>
    <edge id="SC" from="S" to="C" priority="1">
        <lane id="SC_0" index="0" speed="13.89" length="230.00" shape="14.40,-250.00 14.40,-20.00"/>
        <lane id="SC_1" index="1" speed="13.89" length="230.00" shape="11.20,-250.00 11.20,-20.00"/>
        <lane id="SC_2" index="2" speed="13.89" length="230.00" shape="8.00,-250.00 8.00,-20.00"/>
        <lane id="SC_3" index="3" speed="13.89" length="230.00" shape="4.80,-250.00 4.80,-20.00"/>
        <lane id="SC_4" index="4" speed="13.89" length="230.00" shape="1.60,-250.00 1.60,-20.00"/>
    </edge>
    <edge id="WC" from="W" to="C" priority="1">
        <lane id="WC_0" index="0" speed="13.89" length="230.00" shape="-250.00,-14.40 -20.00,-14.40"/>
        <lane id="WC_1" index="1" speed="13.89" length="230.00" shape="-250.00,-11.20 -20.00,-11.20"/>
        <lane id="WC_2" index="2" speed="13.89" length="230.00" shape="-250.00,-8.00 -20.00,-8.00"/>
        <lane id="WC_3" index="3" speed="13.89" length="230.00" shape="-250.00,-4.80 -20.00,-4.80"/>
        <lane id="WC_4" index="4" speed="13.89" length="230.00" shape="-250.00,-1.60 -20.00,-1.60"/>
    </edge>

    <tlLogic id="C" type="static" programID="0" offset="0">
        <phase duration="33" state="GGGGgrrrrrGGGGgrrrrr"/>
        <phase duration="3"  state="yyyygrrrrryyyygrrrrr"/>
        <phase duration="6"  state="rrrrGrrrrrrrrrGrrrrr"/>
        <phase duration="3"  state="rrrryrrrrrrrrryrrrrr"/>
        <phase duration="33" state="rrrrrGGGGgrrrrrGGGGg"/>
        <phase duration="3"  state="rrrrryyyygrrrrryyyyg"/>
        <phase duration="6"  state="rrrrrrrrrGrrrrrrrrrG"/>
        <phase duration="3"  state="rrrrrrrrryrrrrrrrrry"/>
    </tlLogic>

    <junction id="C" type="traffic_light" x="0.00" y="0.00" incLanes="NC_0 NC_1 NC_2 NC_3 NC_4 EC_0 EC_1 EC_2 EC_3 EC_4 SC_0 SC_1 SC_2 SC_3 SC_4 WC_0 WC_1 WC_2 WC_3 WC_4" intLanes=":C_0_0 :C_1_0 :C_1_1 :C_1_2 :C_20_0 :C_5_0 :C_6_0 :C_6_1 :C_6_2 :C_21_0 :C_10_0 :C_11_0 :C_11_1 :C_11_2 :C_22_0 :C_15_0 :C_16_0 :C_16_1 :C_16_2 :C_23_0" shape="-16.00,20.00 9.60,20.00 10.76,17.78 12.20,17.00 14.22,16.44 16.82,16.11 20.00,16.00 20.00,-9.60 17.78,-10.76 17.00,-12.20 16.44,-14.22 16.11,-16.82 16.00,-20.00 -9.60,-20.00 -10.76,-17.78 -12.20,-17.00 -14.22,-16.44 -16.82,-16.11 -20.00,-16.00 -20.00,9.60 -17.78,10.76 -17.00,12.20 -16.44,14.22 -16.11,16.82">
        <request index="0"  response="00000000000000000000" foes="00000000000111000000" cont="0"/>
        <request index="1"  response="10000000000000000000" foes="11111100001111000000" cont="0"/>
        <request index="2"  response="10000000000000000000" foes="11111100001111000000" cont="0"/>
        <request index="3"  response="10000000001000000000" foes="11111100001111000000" cont="0"/>
        <request index="4"  response="10000011101000000000" foes="11110011101111000000" cont="1"/>
        <request index="5"  response="00000011100000000000" foes="00000011100000000000" cont="0"/>
        <request index="6"  response="00000111100000011111" foes="10000111100000011111" cont="0"/>
        <request index="7"  response="00000111100000011111" foes="10000111100000011111" cont="0"/>
        <request index="8"  response="00000111100000011111" foes="10000111100000011111" cont="0"/>
        <request index="9"  response="01110111100000011110" foes="01110111100000011110" cont="1"/>
        <request index="10" response="00000000000000000000" foes="01110000000000000000" cont="0"/>
        <request index="11" response="00000000001000000000" foes="11110000001111110000" cont="0"/>
        <request index="12" response="00000000001000000000" foes="11110000001111110000" cont="0"/>
        <request index="13" response="10000000001000000000" foes="11110000001111110000" cont="0"/>
        <request index="14" response="10000000001000001110" foes="11110000001111001110" cont="1"/>
        <request index="15" response="00000000000000001110" foes="00000000000000001110" cont="0"/>
        <request index="16" response="00000111110000011110" foes="00000111111000011110" cont="0"/>
        <request index="17" response="00000111110000011110" foes="00000111111000011110" cont="0"/>
        <request index="18" response="00000111110000011110" foes="00000111111000011110" cont="0"/>
        <request index="19" response="00000111100111011110" foes="00000111100111011110" cont="1"/>
    </junction>
    <junction id="E" type="dead_end" x="250.00" y="0.00" incLanes="CE_0 CE_1 CE_2" intLanes="" shape="250.00,0.00 250.00,-9.60 250.00,0.00"/>
    <junction id="N" type="dead_end" x="0.00" y="250.00" incLanes="CN_0 CN_1 CN_2" intLanes="" shape="0.00,250.00 9.60,250.00 0.00,250.00"/>
    <junction id="S" type="dead_end" x="0.00" y="-250.00" incLanes="CS_0 CS_1 CS_2" intLanes="" shape="0.00,-250.00 -9.60,-250.00 0.00,-250.00"/>
    <junction id="W" type="dead_end" x="-250.00" y="0.00" incLanes="CW_0 CW_1 CW_2" intLanes="" shape="-250.00,0.00 -250.00,9.60 -250.00,0.00"/>

    <junction id=":C_20_0" type="internal" x="-0.25" y="10.55" incLanes=":C_4_0 SC_0 SC_1 SC_2 SC_3" intLanes=":C_6_0 :C_6_1 :C_6_2 :C_9_0 :C_10_0 :C_11_0 :C_11_1 :C_11_2 :C_16_0 :C_16_1 :C_16_2 :C_19_0"/>
    <junction id=":C_21_0" type="internal" x="10.55" y="0.25" incLanes=":C_9_0 WC_0 WC_1 WC_2 WC_3" intLanes=":C_1_0 :C_1_1 :C_1_2 :C_4_0 :C_11_0 :C_11_1 :C_11_2 :C_14_0 :C_15_0 :C_16_0 :C_16_1 :C_16_2"/>
    <junction id=":C_22_0" type="internal" x="0.25" y="-10.55" incLanes=":C_14_0 NC_0 NC_1 NC_2 NC_3" intLanes=":C_0_0 :C_1_0 :C_1_1 :C_1_2 :C_6_0 :C_6_1 :C_6_2 :C_9_0 :C_16_0 :C_16_1 :C_16_2 :C_19_0"/>
    <junction id=":C_23_0" type="internal" x="-10.55" y="-0.25" incLanes=":C_19_0 EC_0 EC_1 EC_2 EC_3" intLanes=":C_1_0 :C_1_1 :C_1_2 :C_4_0 :C_5_0 :C_6_0 :C_6_1 :C_6_2 :C_11_0 :C_11_1 :C_11_2 :C_14_0"/>

    <connection from="EC" to="CN" fromLane="0" toLane="0" via=":C_5_0" tl="C" linkIndex="5" dir="r" state="o"/>
    <connection from="EC" to="CW" fromLane="1" toLane="0" via=":C_6_0" tl="C" linkIndex="6" dir="s" state="o"/>
    <connection from="EC" to="CW" fromLane="2" toLane="1" via=":C_6_1" tl="C" linkIndex="7" dir="s" state="o"/>
    <connection from="EC" to="CW" fromLane="3" toLane="2" via=":C_6_2" tl="C" linkIndex="8" dir="s" state="o"/>
    <connection from="EC" to="CS" fromLane="4" toLane="2" via=":C_9_0" tl="C" linkIndex="9" dir="l" state="o"/>
    <connection from="NC" to="CW" fromLane="0" toLane="0" via=":C_0_0" tl="C" linkIndex="0" dir="r" state="O"/>
    <connection from="NC" to="CS" fromLane="1" toLane="0" via=":C_1_0" tl="C" linkIndex="1" dir="s" state="O"/>
    <connection from="NC" to="CS" fromLane="2" toLane="1" via=":C_1_1" tl="C" linkIndex="2" dir="s" state="O"/>
    <connection from="NC" to="CS" fromLane="3" toLane="2" via=":C_1_2" tl="C" linkIndex="3" dir="s" state="O"/>
    <connection from="NC" to="CE" fromLane="4" toLane="2" via=":C_4_0" tl="C" linkIndex="4" dir="l" state="o"/>
    <connection from="SC" to="CE" fromLane="0" toLane="0" via=":C_10_0" tl="C" linkIndex="10" dir="r" state="O"/>
    <connection from="SC" to="CN" fromLane="1" toLane="0" via=":C_11_0" tl="C" linkIndex="11" dir="s" state="O"/>
    <connection from="SC" to="CN" fromLane="2" toLane="1" via=":C_11_1" tl="C" linkIndex="12" dir="s" state="O"/>
    <connection from="SC" to="CN" fromLane="3" toLane="2" via=":C_11_2" tl="C" linkIndex="13" dir="s" state="O"/>
    <connection from="SC" to="CW" fromLane="4" toLane="2" via=":C_14_0" tl="C" linkIndex="14" dir="l" state="o"/>
    <connection from="WC" to="CS" fromLane="0" toLane="0" via=":C_15_0" tl="C" linkIndex="15" dir="r" state="o"/>
    <connection from="WC" to="CE" fromLane="1" toLane="0" via=":C_16_0" tl="C" linkIndex="16" dir="s" state="o"/>
    <connection from="WC" to="CE" fromLane="2" toLane="1" via=":C_16_1" tl="C" linkIndex="17" dir="s" state="o"/>
    <connection from="WC" to="CE" fromLane="3" toLane="2" via=":C_16_2" tl="C" linkIndex="18" dir="s" state="o"/>
    <connection from="WC" to="CN" fromLane="4" toLane="2" via=":C_19_0" tl="C" linkIndex="19" dir="l" state="o"/>

    <connection from=":C_0" to="CW" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_1" to="CS" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_1" to="CS" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C_1" to="CS" fromLane="2" toLane="2" dir="s" state="M"/>
    <connection from=":C_4" to="CE" fromLane="0" toLane="2" via=":C_20_0" dir="l" state="m"/>
    <connection from=":C_20" to="CE" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C_5" to="CN" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_6" to="CW" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_6" to="CW" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C_6" to="CW" fromLane="2" toLane="2" dir="s" state="M"/>
    <connection from=":C_9" to="CS" fromLane="0" toLane="2" via=":C_21_0" dir="l" state="m"/>
    <connection from=":C_21" to="CS" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C_10" to="CE" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_11" to="CN" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_11" to="CN" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C_11" to="CN" fromLane="2" toLane="2" dir="s" state="M"/>
    <connection from=":C_14" to="CW" fromLane="0" toLane="2" via=":C_22_0" dir="l" state="m"/>
    <connection from=":C_22" to="CW" fromLane="0" toLane="2" dir="l" state="M"/>
    <connection from=":C_15" to="CS" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_16" to="CE" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_16" to="CE" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C_16" to="CE" fromLane="2" toLane="2" dir="s" state="M"/>
    <connection from=":C_19" to="CN" fromLane="0" toLane="2" via=":C_23_0" dir="l" state="m"/>
    <connection from=":C_23" to="CN" fromLane="0" toLane="2" dir="l" state="M"/>

</net>
