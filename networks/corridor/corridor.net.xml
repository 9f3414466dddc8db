<?xml version="1.0" encoding="UTF-8"?>


<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="-200.00,-150.00,500.00,150.00" origBoundary="-200.00,-150.00,500.00,150.00" projParameter="!"/>

    <edge id=":A_0" function="internal">
        <lane id=":A_0_0" index="0" speed="6.51" length="9.03" shape="-1.60,10.40 -1.95,7.95 -3.00,6.20 -4.75,5.15 -7.20,4.80"/>
    </edge>
    <edge id=":A_1" function="internal">
        <lane id=":A_1_0" index="0" speed="13.89" length="20.80" shape="-1.60,10.40 -1.60,-10.40"/>
    </edge>
    <edge id=":A_2" function="internal">
        <lane id=":A_2_0" index="0" speed="8.67" length="5.56" shape="-1.60,10.40 -1.05,5.15 -0.94,4.89"/>
    </edge>
    <edge id=":A_14" function="internal">
        <lane id=":A_14_0" index="0" speed="8.67" length="11.29" shape="-0.94,4.89 0.60,1.40 3.35,-0.85 7.20,-1.60"/>
    </edge>
    <edge id=":A_3" function="internal">
        <lane id=":A_3_0" index="0" speed="6.51" length="9.03" shape="7.20,4.80 4.75,5.15 3.00,6.20 1.95,7.95 1.60,10.40"/>
    </edge>
    <edge id=":A_4" function="internal">
        <lane id=":A_4_0" index="0" speed="13.89" length="14.40" shape="7.20,4.80 -7.20,4.80"/>
        <lane id=":A_4_1" index="1" speed="13.89" length="14.40" shape="7.20,1.60 -7.20,1.60"/>
    </edge>
    <edge id=":A_6" function="internal">
        <lane id=":A_6_0" index="0" speed="8.67" length="3.71" shape="7.20,1.60 3.56,0.89"/>
    </edge>
    <edge id=":A_15" function="internal">
        <lane id=":A_15_0" index="0" speed="8.67" length="13.14" shape="3.56,0.89 3.35,0.85 0.60,-1.40 -1.05,-5.15 -1.60,-10.40"/>
    </edge>
    <edge id=":A_7" function="internal">
        <lane id=":A_7_0" index="0" speed="6.51" length="9.03" shape="1.60,-10.40 1.95,-7.95 3.00,-6.20 4.75,-5.15 7.20,-4.80"/>
    </edge>
    <edge id=":A_8" function="internal">
        <lane id=":A_8_0" index="0" speed="13.89" length="20.80" shape="1.60,-10.40 1.60,10.40"/>
    </edge>
    <edge id=":A_9" function="internal">
        <lane id=":A_9_0" index="0" speed="8.67" length="5.56" shape="1.60,-10.40 1.05,-5.15 0.94,-4.89"/>
    </edge>
    <edge id=":A_16" function="internal">
        <lane id=":A_16_0" index="0" speed="8.67" length="11.29" shape="0.94,-4.89 -0.60,-1.40 -3.35,0.85 -7.20,1.60"/>
    </edge>
    <edge id=":A_10" function="internal">
        <lane id=":A_10_0" index="0" speed="6.51" length="9.03" shape="-7.20,-4.80 -4.75,-5.15 -3.00,-6.20 -1.95,-7.95 -1.60,-10.40"/>
    </edge>
    <edge id=":A_11" function="internal">
        <lane id=":A_11_0" index="0" speed="13.89" length="14.40" shape="-7.20,-4.80 7.20,-4.80"/>
        <lane id=":A_11_1" index="1" speed="13.89" length="14.40" shape="-7.20,-1.60 7.20,-1.60"/>
    </edge>
    <edge id=":A_13" function="internal">
        <lane id=":A_13_0" index="0" speed="8.67" length="3.71" shape="-7.20,-1.60 -3.56,-0.89"/>
    </edge>
    <edge id=":A_17" function="internal">
        <lane id=":A_17_0" index="0" speed="8.67" length="13.14" shape="-3.56,-0.89 -3.35,-0.85 -0.60,1.40 1.05,5.15 1.60,10.40"/>
    </edge>
    <edge id=":B_0" function="internal">
        <lane id=":B_0_0" index="0" speed="6.51" length="9.03" shape="118.40,10.40 118.05,7.95 117.00,6.20 115.25,5.15 112.80,4.80"/>
    </edge>
    <edge id=":B_1" function="internal">
        <lane id=":B_1_0" index="0" speed="13.89" length="20.80" shape="118.40,10.40 118.40,-10.40"/>
    </edge>
    <edge id=":B_2" function="internal">
        <lane id=":B_2_0" index="0" speed="8.67" length="16.85" shape="118.40,10.40 118.95,5.15 120.60,1.40 123.35,-0.85 127.20,-1.60"/>
    </edge>
    <edge id=":B_3" function="internal">
        <lane id=":B_3_0" index="0" speed="6.51" length="9.03" shape="127.20,4.80 124.75,5.15 123.00,6.20 121.95,7.95 121.60,10.40"/>
    </edge>
    <edge id=":B_4" function="internal">
        <lane id=":B_4_0" index="0" speed="13.89" length="14.40" shape="127.20,4.80 112.80,4.80"/>
        <lane id=":B_4_1" index="1" speed="13.89" length="14.40" shape="127.20,1.60 112.80,1.60"/>
    </edge>
    <edge id=":B_6" function="internal">
        <lane id=":B_6_0" index="0" speed="8.67" length="3.71" shape="127.20,1.60 123.56,0.89"/>
    </edge>
    <edge id=":B_14" function="internal">
        <lane id=":B_14_0" index="0" speed="8.67" length="13.14" shape="123.56,0.89 123.35,0.85 120.60,-1.40 118.95,-5.15 118.40,-10.40"/>
    </edge>
    <edge id=":B_7" function="internal">
        <lane id=":B_7_0" index="0" speed="6.51" length="9.03" shape="121.60,-10.40 121.95,-7.95 123.00,-6.20 124.75,-5.15 127.20,-4.80"/>
    </edge>
    <edge id=":B_8" function="internal">
        <lane id=":B_8_0" index="0" speed="13.89" length="20.80" shape="121.60,-10.40 121.60,10.40"/>
    </edge>
    <edge id=":B_9" function="internal">
        <lane id=":B_9_0" index="0" speed="8.67" length="16.85" shape="121.60,-10.40 121.05,-5.15 119.40,-1.40 116.65,0.85 112.80,1.60"/>
    </edge>
    <edge id=":B_10" function="internal">
        <lane id=":B_10_0" index="0" speed="6.51" length="9.03" shape="112.80,-4.80 115.25,-5.15 117.00,-6.20 118.05,-7.95 118.40,-10.40"/>
    </edge>
    <edge id=":B_11" function="internal">
        <lane id=":B_11_0" index="0" speed="13.89" length="14.40" shape="112.80,-4.80 127.20,-4.80"/>
        <lane id=":B_11_1" index="1" speed="13.89" length="14.40" shape="112.80,-1.60 127.20,-1.60"/>
    </edge>
    <edge id=":B_13" function="internal">
        <lane id=":B_13_0" index="0" speed="8.67" length="3.71" shape="112.80,-1.60 116.44,-0.89"/>
    </edge>
    <edge id=":B_15" function="internal">
        <lane id=":B_15_0" index="0" speed="8.67" length="13.14" shape="116.44,-0.89 116.65,-0.85 119.40,1.40 121.05,5.15 121.60,10.40"/>
    </edge>
    <edge id=":C_0" function="internal">
        <lane id=":C_0_0" index="0" speed="6.51" length="9.03" shape="148.40,10.40 148.05,7.95 147.00,6.20 145.25,5.15 142.80,4.80"/>
    </edge>
    <edge id=":C_1" function="internal">
        <lane id=":C_1_0" index="0" speed="13.89" length="20.80" shape="148.40,10.40 148.40,-10.40"/>
    </edge>
    <edge id=":C_2" function="internal">
        <lane id=":C_2_0" index="0" speed="8.67" length="16.85" shape="148.40,10.40 148.95,5.15 150.60,1.40 153.35,-0.85 157.20,-1.60"/>
    </edge>
    <edge id=":C_3" function="internal">
        <lane id=":C_3_0" index="0" speed="6.51" length="9.03" shape="157.20,4.80 154.75,5.15 153.00,6.20 151.95,7.95 151.60,10.40"/>
    </edge>
    <edge id=":C_4" function="internal">
        <lane id=":C_4_0" index="0" speed="13.89" length="14.40" shape="157.20,4.80 142.80,4.80"/>
        <lane id=":C_4_1" index="1" speed="13.89" length="14.40" shape="157.20,1.60 142.80,1.60"/>
    </edge>
    <edge id=":C_6" function="internal">
        <lane id=":C_6_0" index="0" speed="8.67" length="3.71" shape="157.20,1.60 153.56,0.89"/>
    </edge>
    <edge id=":C_14" function="internal">
        <lane id=":C_14_0" index="0" speed="8.67" length="13.14" shape="153.56,0.89 153.35,0.85 150.60,-1.40 148.95,-5.15 148.40,-10.40"/>
    </edge>
    <edge id=":C_7" function="internal">
        <lane id=":C_7_0" index="0" speed="6.51" length="9.03" shape="151.60,-10.40 151.95,-7.95 153.00,-6.20 154.75,-5.15 157.20,-4.80"/>
    </edge>
    <edge id=":C_8" function="internal">
        <lane id=":C_8_0" index="0" speed="13.89" length="20.80" shape="151.60,-10.40 151.60,10.40"/>
    </edge>
    <edge id=":C_9" function="internal">
        <lane id=":C_9_0" index="0" speed="8.67" length="16.85" shape="151.60,-10.40 151.05,-5.15 149.40,-1.40 146.65,0.85 142.80,1.60"/>
    </edge>
    <edge id=":C_10" function="internal">
        <lane id=":C_10_0" index="0" speed="6.51" length="9.03" shape="142.80,-4.80 145.25,-5.15 147.00,-6.20 148.05,-7.95 148.40,-10.40"/>
    </edge>
    <edge id=":C_11" function="internal">
        <lane id=":C_11_0" index="0" speed="13.89" length="14.40" shape="142.80,-4.80 157.20,-4.80"/>
        <lane id=":C_11_1" index="1" speed="13.89" length="14.40" shape="142.80,-1.60 157.20,-1.60"/>
    </edge>
    <edge id=":C_13" function="internal">
        <lane id=":C_13_0" index="0" speed="8.67" length="3.71" shape="142.80,-1.60 146.44,-0.89"/>
    </edge>
    <edge id=":C_15" function="internal">
        <lane id=":C_15_0" index="0" speed="8.67" length="13.14" shape="146.44,-0.89 146.65,-0.85 149.40,1.40 151.05,5.15 151.60,10.40"/>
    </edge>
    <edge id=":D_0" function="internal">
        <lane id=":D_0_0" index="0" speed="6.51" length="9.03" shape="298.40,10.40 298.05,7.95 297.00,6.20 295.25,5.15 292.80,4.80"/>
    </edge>
    <edge id=":D_1" function="internal">
        <lane id=":D_1_0" index="0" speed="13.89" length="20.80" shape="298.40,10.40 298.40,-10.40"/>
    </edge>
    <edge id=":D_2" function="internal">
        <lane id=":D_2_0" index="0" speed="8.67" length="5.56" shape="298.40,10.40 298.95,5.15 299.06,4.89"/>
    </edge>
    <edge id=":D_14" function="internal">
        <lane id=":D_14_0" index="0" speed="8.67" length="11.29" shape="299.06,4.89 300.60,1.40 303.35,-0.85 307.20,-1.60"/>
    </edge>
    <edge id=":D_3" function="internal">
        <lane id=":D_3_0" index="0" speed="6.51" length="9.03" shape="307.20,4.80 304.75,5.15 303.00,6.20 301.95,7.95 301.60,10.40"/>
    </edge>
    <edge id=":D_4" function="internal">
        <lane id=":D_4_0" index="0" speed="13.89" length="14.40" shape="307.20,4.80 292.80,4.80"/>
        <lane id=":D_4_1" index="1" speed="13.89" length="14.40" shape="307.20,1.60 292.80,1.60"/>
    </edge>
    <edge id=":D_6" function="internal">
        <lane id=":D_6_0" index="0" speed="8.67" length="3.71" shape="307.20,1.60 303.56,0.89"/>
    </edge>
    <edge id=":D_15" function="internal">
        <lane id=":D_15_0" index="0" speed="8.67" length="13.14" shape="303.56,0.89 303.35,0.85 300.60,-1.40 298.95,-5.15 298.40,-10.40"/>
    </edge>
    <edge id=":D_7" function="internal">
        <lane id=":D_7_0" index="0" speed="6.51" length="9.03" shape="301.60,-10.40 301.95,-7.95 303.00,-6.20 304.75,-5.15 307.20,-4.80"/>
    </edge>
    <edge id=":D_8" function="internal">
        <lane id=":D_8_0" index="0" speed="13.89" length="20.80" shape="301.60,-10.40 301.60,10.40"/>
    </edge>
    <edge id=":D_9" function="internal">
        <lane id=":D_9_0" index="0" speed="8.67" length="5.56" shape="301.60,-10.40 301.05,-5.15 300.94,-4.89"/>
    </edge>
    <edge id=":D_16" function="internal">
        <lane id=":D_16_0" index="0" speed="8.67" length="11.29" shape="300.94,-4.89 299.40,-1.40 296.65,0.85 292.80,1.60"/>
    </edge>
    <edge id=":D_10" function="internal">
        <lane id=":D_10_0" index="0" speed="6.51" length="9.03" shape="292.80,-4.80 295.25,-5.15 297.00,-6.20 298.05,-7.95 298.40,-10.40"/>
    </edge>
    <edge id=":D_11" function="internal">
        <lane id=":D_11_0" index="0" speed="13.89" length="14.40" shape="292.80,-4.80 307.20,-4.80"/>
        <lane id=":D_11_1" index="1" speed="13.89" length="14.40" shape="292.80,-1.60 307.20,-1.60"/>
    </edge>
    <edge id=":D_13" function="internal">
        <lane id=":D_13_0" index="0" speed="8.67" length="3.71" shape="292.80,-1.60 296.44,-0.89"/>
    </edge>
    <edge id=":D_17" function="internal">
        <lane id=":D_17_0" index="0" speed="8.67" length="13.14" shape="296.44,-0.89 296.65,-0.85 299.40,1.40 301.05,5.15 301.60,10.40"/>
    </edge>

    <edge id="AAn" from="A" to="An" priority="1">
        <lane id="AAn_0" index="0" speed="13.89" length="139.60" shape="1.60,10.40 1.60,150.00"/>
    </edge>
    <edge id="AAs" from="A" to="As" priority="1">
        <lane id="AAs_0" index="0" speed="13.89" length="139.60" shape="-1.60,-10.40 -1.60,-150.00"/>
    </edge>
    <edge id="AB" from="A" to="B" priority="2">
        <lane id="AB_0" index="0" speed="13.89" length="105.60" shape="7.20,-4.80 112.80,-4.80"/>
        <lane id="AB_1" index="1" speed="13.89" length="105.60" shape="7.20,-1.60 112.80,-1.60"/>
    </edge>
    <edge id="AW" from="A" to="W" priority="2">
        <lane id="AW_0" index="0" speed="13.89" length="192.80" shape="-7.20,4.80 -200.00,4.80"/>
        <lane id="AW_1" index="1" speed="13.89" length="192.80" shape="-7.20,1.60 -200.00,1.60"/>
    </edge>
    <edge id="AnA" from="An" to="A" priority="1">
        <lane id="AnA_0" index="0" speed="13.89" length="139.60" shape="-1.60,150.00 -1.60,10.40"/>
    </edge>
    <edge id="AsA" from="As" to="A" priority="1">
        <lane id="AsA_0" index="0" speed="13.89" length="139.60" shape="1.60,-150.00 1.60,-10.40"/>
    </edge>
    <edge id="BA" from="B" to="A" priority="2">
        <lane id="BA_0" index="0" speed="13.89" length="105.60" shape="112.80,4.80 7.20,4.80"/>
        <lane id="BA_1" index="1" speed="13.89" length="105.60" shape="112.80,1.60 7.20,1.60"/>
    </edge>
    <edge id="BBn" from="B" to="Bn" priority="1">
        <lane id="BBn_0" index="0" speed="13.89" length="139.60" shape="121.60,10.40 121.60,150.00"/>
    </edge>
    <edge id="BBs" from="B" to="Bs" priority="1">
        <lane id="BBs_0" index="0" speed="13.89" length="139.60" shape="118.40,-10.40 118.40,-150.00"/>
    </edge>
    <edge id="BC" from="B" to="C" priority="2">
        <lane id="BC_0" index="0" speed="13.89" length="15.60" shape="127.20,-4.80 142.80,-4.80"/>
        <lane id="BC_1" index="1" speed="13.89" length="15.60" shape="127.20,-1.60 142.80,-1.60"/>
    </edge>
    <edge id="BnB" from="Bn" to="B" priority="1">
        <lane id="BnB_0" index="0" speed="13.89" length="139.60" shape="118.40,150.00 118.40,10.40"/>
    </edge>
    <edge id="BsB" from="Bs" to="B" priority="1">
        <lane id="BsB_0" index="0" speed="13.89" length="139.60" shape="121.60,-150.00 121.60,-10.40"/>
    </edge>
    <edge id="CB" from="C" to="B" priority="2">
        <lane id="CB_0" index="0" speed="13.89" length="15.60" shape="142.80,4.80 127.20,4.80"/>
        <lane id="CB_1" index="1" speed="13.89" length="15.60" shape="142.80,1.60 127.20,1.60"/>
    </edge>
    <edge id="CCn" from="C" to="Cn" priority="1">
        <lane id="CCn_0" index="0" speed="13.89" length="139.60" shape="151.60,10.40 151.60,150.00"/>
    </edge>
    <edge id="CCs" from="C" to="Cs" priority="1">
        <lane id="CCs_0" index="0" speed="13.89" length="139.60" shape="148.40,-10.40 148.40,-150.00"/>
    </edge>
    <edge id="CD" from="C" to="D" priority="2">
        <lane id="CD_0" index="0" speed="13.89" length="135.60" shape="157.20,-4.80 292.80,-4.80"/>
        <lane id="CD_1" index="1" speed="13.89" length="135.60" shape="157.20,-1.60 292.80,-1.60"/>
    </edge>
    <edge id="CnC" from="Cn" to="C" priority="1">
        <lane id="CnC_0" index="0" speed="13.89" length="139.60" shape="148.40,150.00 148.40,10.40"/>
    </edge>
    <edge id="CsC" from="Cs" to="C" priority="1">
        <lane id="CsC_0" index="0" speed="13.89" length="139.60" shape="151.60,-150.00 151.60,-10.40"/>
    </edge>
    <edge id="DC" from="D" to="C" priority="2">
        <lane id="DC_0" index="0" speed="13.89" length="135.60" shape="292.80,4.80 157.20,4.80"/>
        <lane id="DC_1" index="1" speed="13.89" length="135.60" shape="292.80,1.60 157.20,1.60"/>
    </edge>
    <edge id="DDn" from="D" to="Dn" priority="1">
        <lane id="DDn_0" index="0" speed="13.89" length="139.60" shape="301.60,10.40 301.60,150.00"/>
    </edge>
    <edge id="DDs" from="D" to="Ds" priority="1">
        <lane id="DDs_0" index="0" speed="13.89" length="139.60" shape="298.40,-10.40 298.40,-150.00"/>
    </edge>
    <edge id="DE" from="D" to="E" priority="2">
        <lane id="DE_0" index="0" speed="13.89" length="192.80" shape="307.20,-4.80 500.00,-4.80"/>
        <lane id="DE_1" index="1" speed="13.89" length="192.80" shape="307.20,-1.60 500.00,-1.60"/>
    </edge>
    <edge id="DnD" from="Dn" to="D" priority="1">
        <lane id="DnD_0" index="0" speed="13.89" length="139.60" shape="298.40,150.00 298.40,10.40"/>
    </edge>
    <edge id="DsD" from="Ds" to="D" priority="1">
        <lane id="DsD_0" index="0" speed="13.89" length="139.60" shape="301.60,-150.00 301.60,-10.40"/>
    </edge>
    <edge id="ED" from="E" to="D" priority="2">
        <lane id="ED_0" index="0" speed="13.89" length="192.80" shape="500.00,4.80 307.20,4.80"/>
        <lane id="ED_1" index="1" speed="13.89" length="192.80" shape="500.00,1.60 307.20,1.60"/>
    </edge>
    <edge id="WA" from="W" to="A" priority="2">
        <lane id="WA_0" index="0" speed="13.89" length="192.80" shape="-200.00,-4.80 -7.20,-4.80"/>
        <lane id="WA_1" index="1" speed="13.89" length="192.80" shape="-200.00,-1.60 -7.20,-1.60"/>
    </edge>

    <tlLogic id="A" type="static" programID="0" offset="0">
        <phase duration="42" state="rrrGGGgrrrGGGg"/>
        <phase duration="3"  state="rrryyyyrrryyyy"/>
        <phase duration="42" state="GGgrrrrGGgrrrr"/>
        <phase duration="3"  state="yyyrrrryyyrrrr"/>
    </tlLogic>
    <tlLogic id="D" type="static" programID="0" offset="0">
        <phase duration="42" state="rrrGGGgrrrGGGg"/>
        <phase duration="3"  state="rrryyyyrrryyyy"/>
        <phase duration="42" state="GGgrrrrGGgrrrr"/>
        <phase duration="3"  state="yyyrrrryyyrrrr"/>
    </tlLogic>

    <junction id="A" type="traffic_light" x="0.00" y="0.00" incLanes="AnA_0 BA_0 BA_1 AsA_0 WA_0 WA_1" intLanes=":A_0_0 :A_1_0 :A_14_0 :A_3_0 :A_4_0 :A_4_1 :A_15_0 :A_7_0 :A_8_0 :A_16_0 :A_10_0 :A_11_0 :A_11_1 :A_17_0" shape="-3.20,10.40 3.20,10.40 3.64,8.18 4.20,7.40 4.98,6.84 5.98,6.51 7.20,6.40 7.20,-6.40 4.98,-6.84 4.20,-7.40 3.64,-8.18 3.31,-9.18 3.20,-10.40 -3.20,-10.40 -3.64,-8.18 -4.20,-7.40 -4.98,-6.84 -5.98,-6.51 -7.20,-6.40 -7.20,6.40 -4.98,6.84 -4.20,7.40 -3.64,8.18 -3.31,9.18">
        <request index="0"  response="00000000110000" foes="00000000110000" cont="0"/>
        <request index="1"  response="11110001110000" foes="11111001110000" cont="0"/>
        <request index="2"  response="11100101110000" foes="11100101110000" cont="1"/>
        <request index="3"  response="00000000000000" foes="10000100000000" cont="0"/>
        <request index="4"  response="00000000000100" foes="10001100000111" cont="0"/>
        <request index="5"  response="00001000000100" foes="10001100000111" cont="0"/>
        <request index="6"  response="01111000000100" foes="01111100000110" cont="1"/>
        <request index="7"  response="01100000000000" foes="01100000000000" cont="0"/>
        <request index="8"  response="11100001111000" foes="11100001111100" cont="0"/>
        <request index="9"  response="11100001110010" foes="11100001110010" cont="1"/>
        <request index="10" response="00000000000000" foes="00000001000010" cont="0"/>
        <request index="11" response="00001000000000" foes="00001111000110" cont="0"/>
        <request index="12" response="00001000000100" foes="00001111000110" cont="0"/>
        <request index="13" response="00001000111100" foes="00001100111110" cont="1"/>
    </junction>
    <junction id="An" type="dead_end" x="0.00" y="150.00" incLanes="AAn_0" intLanes="" shape="0.00,150.00 3.20,150.00 0.00,150.00"/>
    <junction id="As" type="dead_end" x="0.00" y="-150.00" incLanes="AAs_0" intLanes="" shape="0.00,-150.00 -3.20,-150.00 0.00,-150.00"/>
    <junction id="B" type="priority" x="120.00" y="0.00" incLanes="BnB_0 CB_0 CB_1 BsB_0 AB_0 AB_1" intLanes=":B_0_0 :B_1_0 :B_2_0 :B_3_0 :B_4_0 :B_4_1 :B_14_0 :B_7_0 :B_8_0 :B_9_0 :B_10_0 :B_11_0 :B_11_1 :B_15_0" shape="116.80,10.40 123.20,10.40 123.64,8.18 124.20,7.40 124.98,6.84 125.98,6.51 127.20,6.40 127.20,-6.40 124.98,-6.84 124.20,-7.40 123.64,-8.18 123.31,-9.18 123.20,-10.40 116.80,-10.40 116.36,-8.18 115.80,-7.40 115.02,-6.84 114.02,-6.51 112.80,-6.40 112.80,6.40 115.02,6.84 115.80,7.40 116.36,8.18 116.69,9.18">
        <request index="0"  response="00000000110000" foes="00000000110000" cont="0"/>
        <request index="1"  response="11110001110000" foes="11111001110000" cont="0"/>
        <request index="2"  response="11100101110000" foes="11100101110000" cont="0"/>
        <request index="3"  response="00000000000000" foes="10000100000000" cont="0"/>
        <request index="4"  response="00000000000000" foes="10001100000111" cont="0"/>
        <request index="5"  response="00000000000000" foes="10001100000111" cont="0"/>
        <request index="6"  response="01110000000000" foes="01111100000110" cont="1"/>
        <request index="7"  response="01100000000000" foes="01100000000000" cont="0"/>
        <request index="8"  response="11100001111000" foes="11100001111100" cont="0"/>
        <request index="9"  response="11100001110010" foes="11100001110010" cont="0"/>
        <request index="10" response="00000000000000" foes="00000001000010" cont="0"/>
        <request index="11" response="00000000000000" foes="00001111000110" cont="0"/>
        <request index="12" response="00000000000000" foes="00001111000110" cont="0"/>
        <request index="13" response="00000000111000" foes="00001100111110" cont="1"/>
    </junction>
    <junction id="Bn" type="dead_end" x="120.00" y="150.00" incLanes="BBn_0" intLanes="" shape="120.00,150.00 123.20,150.00 120.00,150.00"/>
    <junction id="Bs" type="dead_end" x="120.00" y="-150.00" incLanes="BBs_0" intLanes="" shape="120.00,-150.00 116.80,-150.00 120.00,-150.00"/>
    <junction id="C" type="priority" x="150.00" y="0.00" incLanes="CnC_0 DC_0 DC_1 CsC_0 BC_0 BC_1" intLanes=":C_0_0 :C_1_0 :C_2_0 :C_3_0 :C_4_0 :C_4_1 :C_14_0 :C_7_0 :C_8_0 :C_9_0 :C_10_0 :C_11_0 :C_11_1 :C_15_0" shape="146.80,10.40 153.20,10.40 153.64,8.18 154.20,7.40 154.98,6.84 155.98,6.51 157.20,6.40 157.20,-6.40 154.98,-6.84 154.20,-7.40 153.64,-8.18 153.31,-9.18 153.20,-10.40 146.80,-10.40 146.36,-8.18 145.80,-7.40 145.02,-6.84 144.02,-6.51 142.80,-6.40 142.80,6.40 145.02,6.84 145.80,7.40 146.36,8.18 146.69,9.18">
        <request index="0"  response="00000000110000" foes="00000000110000" cont="0"/>
        <request index="1"  response="11110001110000" foes="11111001110000" cont="0"/>
        <request index="2"  response="11100101110000" foes="11100101110000" cont="0"/>
        <request index="3"  response="00000000000000" foes="10000100000000" cont="0"/>
        <request index="4"  response="00000000000000" foes="10001100000111" cont="0"/>
        <request index="5"  response="00000000000000" foes="10001100000111" cont="0"/>
        <request index="6"  response="01110000000000" foes="01111100000110" cont="1"/>
        <request index="7"  response="01100000000000" foes="01100000000000" cont="0"/>
        <request index="8"  response="11100001111000" foes="11100001111100" cont="0"/>
        <request index="9"  response="11100001110010" foes="11100001110010" cont="0"/>
        <request index="10" response="00000000000000" foes="00000001000010" cont="0"/>
        <request index="11" response="00000000000000" foes="00001111000110" cont="0"/>
        <request index="12" response="00000000000000" foes="00001111000110" cont="0"/>
        <request index="13" response="00000000111000" foes="00001100111110" cont="1"/>
    </junction>
    <junction id="Cn" type="dead_end" x="150.00" y="150.00" incLanes="CCn_0" intLanes="" shape="150.00,150.00 153.20,150.00 150.00,150.00"/>
    <junction id="Cs" type="dead_end" x="150.00" y="-150.00" incLanes="CCs_0" intLanes="" shape="150.00,-150.00 146.80,-150.00 150.00,-150.00"/>
    <junction id="D" type="traffic_light" x="300.00" y="0.00" incLanes="DnD_0 ED_0 ED_1 DsD_0 CD_0 CD_1" intLanes=":D_0_0 :D_1_0 :D_14_0 :D_3_0 :D_4_0 :D_4_1 :D_15_0 :D_7_0 :D_8_0 :D_16_0 :D_10_0 :D_11_0 :D_11_1 :D_17_0" shape="296.80,10.40 303.20,10.40 303.64,8.18 304.20,7.40 304.98,6.84 305.98,6.51 307.20,6.40 307.20,-6.40 304.98,-6.84 304.20,-7.40 303.64,-8.18 303.31,-9.18 303.20,-10.40 296.80,-10.40 296.36,-8.18 295.80,-7.40 295.02,-6.84 294.02,-6.51 292.80,-6.40 292.80,6.40 295.02,6.84 295.80,7.40 296.36,8.18 296.69,9.18">
        <request index="0"  response="00000000110000" foes="00000000110000" cont="0"/>
        <request index="1"  response="11110001110000" foes="11111001110000" cont="0"/>
        <request index="2"  response="11100101110000" foes="11100101110000" cont="1"/>
        <request index="3"  response="00000000000000" foes="10000100000000" cont="0"/>
        <request index="4"  response="00000000000100" foes="10001100000111" cont="0"/>
        <request index="5"  response="00001000000100" foes="10001100000111" cont="0"/>
        <request index="6"  response="01111000000100" foes="01111100000110" cont="1"/>
        <request index="7"  response="01100000000000" foes="01100000000000" cont="0"/>
        <request index="8"  response="11100001111000" foes="11100001111100" cont="0"/>
        <request index="9"  response="11100001110010" foes="11100001110010" cont="1"/>
        <request index="10" response="00000000000000" foes="00000001000010" cont="0"/>
        <request index="11" response="00001000000000" foes="00001111000110" cont="0"/>
        <request index="12" response="00001000000100" foes="00001111000110" cont="0"/>
        <request index="13" response="00001000111100" foes="00001100111110" cont="1"/>
    </junction>
    <junction id="Dn" type="dead_end" x="300.00" y="150.00" incLanes="DDn_0" intLanes="" shape="300.00,150.00 303.20,150.00 300.00,150.00"/>
    <junction id="Ds" type="dead_end" x="300.00" y="-150.00" incLanes="DDs_0" intLanes="" shape="300.00,-150.00 296.80,-150.00 300.00,-150.00"/>
    <junction id="E" type="dead_end" x="500.00" y="0.00" incLanes="DE_0 DE_1" intLanes="" shape="500.00,0.00 500.00,-6.40 500.00,0.00"/>
    <junction id="W" type="dead_end" x="-200.00" y="0.00" incLanes="AW_0 AW_1" intLanes="" shape="-200.00,0.00 -200.00,6.40 -200.00,0.00"/>

    <junction id=":A_14_0" type="internal" x="-0.94" y="4.89" incLanes=":A_2_0 AsA_0" intLanes=":A_4_0 :A_4_1 :A_6_0 :A_7_0 :A_8_0 :A_11_0 :A_11_1 :A_13_0"/>
    <junction id=":A_15_0" type="internal" x="3.56" y="0.89" incLanes=":A_6_0 WA_0 WA_1" intLanes=":A_1_0 :A_2_0 :A_8_0 :A_9_0 :A_10_0 :A_11_0 :A_11_1"/>
    <junction id=":A_16_0" type="internal" x="0.94" y="-4.89" incLanes=":A_9_0 AnA_0" intLanes=":A_0_0 :A_1_0 :A_4_0 :A_4_1 :A_6_0 :A_11_0 :A_11_1 :A_13_0"/>
    <junction id=":A_17_0" type="internal" x="-3.56" y="-0.89" incLanes=":A_13_0 BA_0 BA_1" intLanes=":A_1_0 :A_2_0 :A_3_0 :A_4_0 :A_4_1 :A_8_0 :A_9_0"/>
    <junction id=":B_14_0" type="internal" x="123.56" y="0.89" incLanes=":B_6_0 AB_0 AB_1" intLanes=":B_1_0 :B_2_0 :B_8_0 :B_9_0 :B_10_0 :B_11_0 :B_11_1"/>
    <junction id=":B_15_0" type="internal" x="116.44" y="-0.89" incLanes=":B_13_0 CB_0 CB_1" intLanes=":B_1_0 :B_2_0 :B_3_0 :B_4_0 :B_4_1 :B_8_0 :B_9_0"/>
    <junction id=":C_14_0" type="internal" x="153.56" y="0.89" incLanes=":C_6_0 BC_0 BC_1" intLanes=":C_1_0 :C_2_0 :C_8_0 :C_9_0 :C_10_0 :C_11_0 :C_11_1"/>
    <junction id=":C_15_0" type="internal" x="146.44" y="-0.89" incLanes=":C_13_0 DC_0 DC_1" intLanes=":C_1_0 :C_2_0 :C_3_0 :C_4_0 :C_4_1 :C_8_0 :C_9_0"/>
    <junction id=":D_14_0" type="internal" x="299.06" y="4.89" incLanes=":D_2_0 DsD_0" intLanes=":D_4_0 :D_4_1 :D_6_0 :D_7_0 :D_8_0 :D_11_0 :D_11_1 :D_13_0"/>
    <junction id=":D_15_0" type="internal" x="303.56" y="0.89" incLanes=":D_6_0 CD_0 CD_1" intLanes=":D_1_0 :D_2_0 :D_8_0 :D_9_0 :D_10_0 :D_11_0 :D_11_1"/>
    <junction id=":D_16_0" type="internal" x="300.94" y="-4.89" incLanes=":D_9_0 DnD_0" intLanes=":D_0_0 :D_1_0 :D_4_0 :D_4_1 :D_6_0 :D_11_0 :D_11_1 :D_13_0"/>
    <junction id=":D_17_0" type="internal" x="296.44" y="-0.89" incLanes=":D_13_0 ED_0 ED_1" intLanes=":D_1_0 :D_2_0 :D_3_0 :D_4_0 :D_4_1 :D_8_0 :D_9_0"/>

    <connection from="AB" to="BBs" fromLane="0" toLane="0" via=":B_10_0" dir="r" state="M"/>
    <connection from="AB" to="BC" fromLane="0" toLane="0" via=":B_11_0" dir="s" state="M"/>
    <connection from="AB" to="BC" fromLane="1" toLane="1" via=":B_11_1" dir="s" state="M"/>
    <connection from="AB" to="BBn" fromLane="1" toLane="0" via=":B_13_0" dir="l" state="m"/>
    <connection from="AnA" to="AW" fromLane="0" toLane="0" via=":A_0_0" tl="A" linkIndex="0" dir="r" state="o"/>
    <connection from="AnA" to="AAs" fromLane="0" toLane="0" via=":A_1_0" tl="A" linkIndex="1" dir="s" state="o"/>
    <connection from="AnA" to="AB" fromLane="0" toLane="1" via=":A_2_0" tl="A" linkIndex="2" dir="l" state="o"/>
    <connection from="AsA" to="AB" fromLane="0" toLane="0" via=":A_7_0" tl="A" linkIndex="7" dir="r" state="o"/>
    <connection from="AsA" to="AAn" fromLane="0" toLane="0" via=":A_8_0" tl="A" linkIndex="8" dir="s" state="o"/>
    <connection from="AsA" to="AW" fromLane="0" toLane="1" via=":A_9_0" tl="A" linkIndex="9" dir="l" state="o"/>
    <connection from="BA" to="AAn" fromLane="0" toLane="0" via=":A_3_0" tl="A" linkIndex="3" dir="r" state="O"/>
    <connection from="BA" to="AW" fromLane="0" toLane="0" via=":A_4_0" tl="A" linkIndex="4" dir="s" state="O"/>
    <connection from="BA" to="AW" fromLane="1" toLane="1" via=":A_4_1" tl="A" linkIndex="5" dir="s" state="O"/>
    <connection from="BA" to="AAs" fromLane="1" toLane="0" via=":A_6_0" tl="A" linkIndex="6" dir="l" state="o"/>
    <connection from="BC" to="CCs" fromLane="0" toLane="0" via=":C_10_0" dir="r" state="M"/>
    <connection from="BC" to="CD" fromLane="0" toLane="0" via=":C_11_0" dir="s" state="M"/>
    <connection from="BC" to="CD" fromLane="1" toLane="1" via=":C_11_1" dir="s" state="M"/>
    <connection from="BC" to="CCn" fromLane="1" toLane="0" via=":C_13_0" dir="l" state="m"/>
    <connection from="BnB" to="BA" fromLane="0" toLane="0" via=":B_0_0" dir="r" state="m"/>
    <connection from="BnB" to="BBs" fromLane="0" toLane="0" via=":B_1_0" dir="s" state="m"/>
    <connection from="BnB" to="BC" fromLane="0" toLane="1" via=":B_2_0" dir="l" state="m"/>
    <connection from="BsB" to="BC" fromLane="0" toLane="0" via=":B_7_0" dir="r" state="m"/>
    <connection from="BsB" to="BBn" fromLane="0" toLane="0" via=":B_8_0" dir="s" state="m"/>
    <connection from="BsB" to="BA" fromLane="0" toLane="1" via=":B_9_0" dir="l" state="m"/>
    <connection from="CB" to="BBn" fromLane="0" toLane="0" via=":B_3_0" dir="r" state="M"/>
    <connection from="CB" to="BA" fromLane="0" toLane="0" via=":B_4_0" dir="s" state="M"/>
    <connection from="CB" to="BA" fromLane="1" toLane="1" via=":B_4_1" dir="s" state="M"/>
    <connection from="CB" to="BBs" fromLane="1" toLane="0" via=":B_6_0" dir="l" state="m"/>
    <connection from="CD" to="DDs" fromLane="0" toLane="0" via=":D_10_0" tl="D" linkIndex="10" dir="r" state="O"/>
    <connection from="CD" to="DE" fromLane="0" toLane="0" via=":D_11_0" tl="D" linkIndex="11" dir="s" state="O"/>
    <connection from="CD" to="DE" fromLane="1" toLane="1" via=":D_11_1" tl="D" linkIndex="12" dir="s" state="O"/>
    <connection from="CD" to="DDn" fromLane="1" toLane="0" via=":D_13_0" tl="D" linkIndex="13" dir="l" state="o"/>
    <connection from="CnC" to="CB" fromLane="0" toLane="0" via=":C_0_0" dir="r" state="m"/>
    <connection from="CnC" to="CCs" fromLane="0" toLane="0" via=":C_1_0" dir="s" state="m"/>
    <connection from="CnC" to="CD" fromLane="0" toLane="1" via=":C_2_0" dir="l" state="m"/>
    <connection from="CsC" to="CD" fromLane="0" toLane="0" via=":C_7_0" dir="r" state="m"/>
    <connection from="CsC" to="CCn" fromLane="0" toLane="0" via=":C_8_0" dir="s" state="m"/>
    <connection from="CsC" to="CB" fromLane="0" toLane="1" via=":C_9_0" dir="l" state="m"/>
    <connection from="DC" to="CCn" fromLane="0" toLane="0" via=":C_3_0" dir="r" state="M"/>
    <connection from="DC" to="CB" fromLane="0" toLane="0" via=":C_4_0" dir="s" state="M"/>
    <connection from="DC" to="CB" fromLane="1" toLane="1" via=":C_4_1" dir="s" state="M"/>
    <connection from="DC" to="CCs" fromLane="1" toLane="0" via=":C_6_0" dir="l" state="m"/>
    <connection from="DnD" to="DC" fromLane="0" toLane="0" via=":D_0_0" tl="D" linkIndex="0" dir="r" state="o"/>
    <connection from="DnD" to="DDs" fromLane="0" toLane="0" via=":D_1_0" tl="D" linkIndex="1" dir="s" state="o"/>
    <connection from="DnD" to="DE" fromLane="0" toLane="1" via=":D_2_0" tl="D" linkIndex="2" dir="l" state="o"/>
    <connection from="DsD" to="DE" fromLane="0" toLane="0" via=":D_7_0" tl="D" linkIndex="7" dir="r" state="o"/>
    <connection from="DsD" to="DDn" fromLane="0" toLane="0" via=":D_8_0" tl="D" linkIndex="8" dir="s" state="o"/>
    <connection from="DsD" to="DC" fromLane="0" toLane="1" via=":D_9_0" tl="D" linkIndex="9" dir="l" state="o"/>
    <connection from="ED" to="DDn" fromLane="0" toLane="0" via=":D_3_0" tl="D" linkIndex="3" dir="r" state="O"/>
    <connection from="ED" to="DC" fromLane="0" toLane="0" via=":D_4_0" tl="D" linkIndex="4" dir="s" state="O"/>
    <connection from="ED" to="DC" fromLane="1" toLane="1" via=":D_4_1" tl="D" linkIndex="5" dir="s" state="O"/>
    <connection from="ED" to="DDs" fromLane="1" toLane="0" via=":D_6_0" tl="D" linkIndex="6" dir="l" state="o"/>
    <connection from="WA" to="AAs" fromLane="0" toLane="0" via=":A_10_0" tl="A" linkIndex="10" dir="r" state="O"/>
    <connection from="WA" to="AB" fromLane="0" toLane="0" via=":A_11_0" tl="A" linkIndex="11" dir="s" state="O"/>
    <connection from="WA" to="AB" fromLane="1" toLane="1" via=":A_11_1" tl="A" linkIndex="12" dir="s" state="O"/>
    <connection from="WA" to="AAn" fromLane="1" toLane="0" via=":A_13_0" tl="A" linkIndex="13" dir="l" state="o"/>

    <connection from=":A_0" to="AW" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A_1" to="AAs" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A_2" to="AB" fromLane="0" toLane="1" via=":A_14_0" dir="l" state="m"/>
    <connection from=":A_14" to="AB" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":A_3" to="AAn" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A_4" to="AW" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A_4" to="AW" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A_6" to="AAs" fromLane="0" toLane="0" via=":A_15_0" dir="l" state="m"/>
    <connection from=":A_15" to="AAs" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":A_7" to="AB" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A_8" to="AAn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A_9" to="AW" fromLane="0" toLane="1" via=":A_16_0" dir="l" state="m"/>
    <connection from=":A_16" to="AW" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":A_10" to="AAs" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A_11" to="AB" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A_11" to="AB" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":A_13" to="AAn" fromLane="0" toLane="0" via=":A_17_0" dir="l" state="m"/>
    <connection from=":A_17" to="AAn" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":B_0" to="BA" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_1" to="BBs" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_2" to="BC" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":B_3" to="BBn" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_4" to="BA" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_4" to="BA" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B_6" to="BBs" fromLane="0" toLane="0" via=":B_14_0" dir="l" state="m"/>
    <connection from=":B_14" to="BBs" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":B_7" to="BC" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_8" to="BBn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_9" to="BA" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":B_10" to="BBs" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_11" to="BC" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_11" to="BC" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":B_13" to="BBn" fromLane="0" toLane="0" via=":B_15_0" dir="l" state="m"/>
    <connection from=":B_15" to="BBn" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":C_0" to="CB" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_1" to="CCs" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_2" to="CD" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":C_3" to="CCn" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_4" to="CB" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_4" to="CB" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C_6" to="CCs" fromLane="0" toLane="0" via=":C_14_0" dir="l" state="m"/>
    <connection from=":C_14" to="CCs" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":C_7" to="CD" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_8" to="CCn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_9" to="CB" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":C_10" to="CCs" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_11" to="CD" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_11" to="CD" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":C_13" to="CCn" fromLane="0" toLane="0" via=":C_15_0" dir="l" state="m"/>
    <connection from=":C_15" to="CCn" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":D_0" to="DC" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_1" to="DDs" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_2" to="DE" fromLane="0" toLane="1" via=":D_14_0" dir="l" state="m"/>
    <connection from=":D_14" to="DE" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":D_3" to="DDn" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_4" to="DC" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_4" to="DC" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":D_6" to="DDs" fromLane="0" toLane="0" via=":D_15_0" dir="l" state="m"/>
    <connection from=":D_15" to="DDs" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":D_7" to="DE" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_8" to="DDn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_9" to="DC" fromLane="0" toLane="1" via=":D_16_0" dir="l" state="m"/>
    <connection from=":D_16" to="DC" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":D_10" to="DDs" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_11" to="DE" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_11" to="DE" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":D_13" to="DDn" fromLane="0" toLane="0" via=":D_17_0" dir="l" state="m"/>
    <connection from=":D_17" to="DDn" fromLane="0" toLane="0" dir="l" state="M"/>

</net>
