<?xml version="1.0" encoding="UTF-8"?>


<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="-200.00,-200.00,200.00,200.00" origBoundary="-200.00,-200.00,200.00,200.00" projParameter="!"/>

    <edge id=":e_0" function="internal">
        <lane id=":e_0_0" index="0" speed="7.31" length="8.16" shape="22.71,1.60 20.81,1.90 19.18,2.79 17.80,4.27 16.69,6.35"/>
    </edge>
    <edge id=":e_1" function="internal">
        <lane id=":e_1_0" index="0" speed="7.31" length="8.16" shape="16.69,-6.35 17.80,-4.27 19.18,-2.79 20.81,-1.90 22.71,-1.60"/>
    </edge>
    <edge id=":e_2" function="internal">
        <lane id=":e_2_0" index="0" speed="8.33" length="13.03" shape="16.69,-6.35 17.68,-3.17 18.01,0.00 17.68,3.17 16.69,6.35"/>
    </edge>
    <edge id=":n_0" function="internal">
        <lane id=":n_0_0" index="0" speed="7.31" length="8.16" shape="-1.60,22.71 -1.90,20.81 -2.79,19.18 -4.27,17.80 -6.35,16.69"/>
    </edge>
    <edge id=":n_1" function="internal">
        <lane id=":n_1_0" index="0" speed="7.31" length="8.16" shape="6.35,16.69 4.27,17.80 2.79,19.18 1.90,20.81 1.60,22.71"/>
    </edge>
    <edge id=":n_2" function="internal">
        <lane id=":n_2_0" index="0" speed="8.33" length="13.03" shape="6.35,16.69 3.17,17.68 0.00,18.01 -3.17,17.68 -6.35,16.69"/>
    </edge>
    <edge id=":s_0" function="internal">
        <lane id=":s_0_0" index="0" speed="7.31" length="8.16" shape="1.60,-22.71 1.90,-20.81 2.79,-19.18 4.27,-17.80 6.35,-16.69"/>
    </edge>
    <edge id=":s_1" function="internal">
        <lane id=":s_1_0" index="0" speed="7.31" length="8.16" shape="-6.35,-16.69 -4.27,-17.80 -2.79,-19.18 -1.90,-20.81 -1.60,-22.71"/>
    </edge>
    <edge id=":s_2" function="internal">
        <lane id=":s_2_0" index="0" speed="8.33" length="13.03" shape="-6.35,-16.69 -3.17,-17.68 0.00,-18.01 3.17,-17.68 6.35,-16.69"/>
    </edge>
    <edge id=":w_0" function="internal">
        <lane id=":w_0_0" index="0" speed="7.31" length="8.16" shape="-16.69,6.35 -17.80,4.27 -19.18,2.79 -20.81,1.90 -22.71,1.60"/>
    </edge>
    <edge id=":w_1" function="internal">
        <lane id=":w_1_0" index="0" speed="8.33" length="13.03" shape="-16.69,6.35 -17.68,3.17 -18.01,0.00 -17.68,-3.17 -16.69,-6.35"/>
    </edge>
    <edge id=":w_2" function="internal">
        <lane id=":w_2_0" index="0" speed="7.31" length="8.16" shape="-22.71,-1.60 -20.81,-1.90 -19.18,-2.79 -17.80,-4.27 -16.69,-6.35"/>
    </edge>

    <edge id="Ee" from="E" to="e" priority="1">
        <lane id="Ee_0" index="0" speed="13.89" length="177.29" shape="200.00,1.60 22.71,1.60"/>
    </edge>
    <edge id="Nn" from="N" to="n" priority="1">
        <lane id="Nn_0" index="0" speed="13.89" length="177.29" shape="-1.60,200.00 -1.60,22.71"/>
    </edge>
    <edge id="Ss" from="S" to="s" priority="1">
        <lane id="Ss_0" index="0" speed="13.89" length="177.29" shape="1.60,-200.00 1.60,-22.71"/>
    </edge>
    <edge id="Ww" from="W" to="w" priority="1">
        <lane id="Ww_0" index="0" speed="13.89" length="177.29" shape="-200.00,-1.60 -22.71,-1.60"/>
    </edge>
    <edge id="eE" from="e" to="E" priority="1">
        <lane id="eE_0" index="0" speed="13.89" length="177.29" shape="22.71,-1.60 200.00,-1.60"/>
    </edge>
    <edge id="en" from="e" to="n" priority="2" spreadType="center" shape="18.00,0.00 17.39,4.66 15.59,9.00 12.73,12.73 9.00,15.59 4.66,17.39 0.00,18.00">
        <lane id="en_0" index="0" speed="8.33" length="15.14" shape="16.69,6.35 15.59,9.00 12.73,12.73 9.00,15.59 6.35,16.69"/>
    </edge>
    <edge id="nN" from="n" to="N" priority="1">
        <lane id="nN_0" index="0" speed="13.89" length="177.29" shape="1.60,22.71 1.60,200.00"/>
    </edge>
    <edge id="nw" from="n" to="w" priority="2" spreadType="center" shape="0.00,18.00 -4.66,17.39 -9.00,15.59 -12.73,12.73 -15.59,9.00 -17.39,4.66 -18.00,0.00">
        <lane id="nw_0" index="0" speed="8.33" length="15.14" shape="-6.35,16.69 -9.00,15.59 -12.73,12.73 -15.59,9.00 -16.69,6.35"/>
    </edge>
    <edge id="sS" from="s" to="S" priority="1">
        <lane id="sS_0" index="0" speed="13.89" length="177.29" shape="-1.60,-22.71 -1.60,-200.00"/>
    </edge>
    <edge id="se" from="s" to="e" priority="2" spreadType="center" shape="0.00,-18.00 4.66,-17.39 9.00,-15.59 12.73,-12.73 15.59,-9.00 17.39,-4.66 18.00,0.00">
        <lane id="se_0" index="0" speed="8.33" length="15.14" shape="6.35,-16.69 9.00,-15.59 12.73,-12.73 15.59,-9.00 16.69,-6.35"/>
    </edge>
    <edge id="wW" from="w" to="W" priority="1">
        <lane id="wW_0" index="0" speed="13.89" length="177.29" shape="-22.71,1.60 -200.00,1.60"/>
    </edge>
    <edge id="ws" from="w" to="s" priority="2" spreadType="center" shape="-18.00,0.00 -17.39,-4.66 -15.59,-9.00 -12.73,-12.73 -9.00,-15.59 -4.66,-17.39 0.00,-18.00">
        <lane id="ws_0" index="0" speed="8.33" length="15.14" shape="-16.69,-6.35 -15.59,-9.00 -12.73,-12.73 -9.00,-15.59 -6.35,-16.69"/>
    </edge>

    <junction id="E" type="dead_end" x="200.00" y="0.00" incLanes="eE_0" intLanes="" shape="200.00,0.00 200.00,-3.20 200.00,0.00"/>
    <junction id="N" type="dead_end" x="0.00" y="200.00" incLanes="nN_0" intLanes="" shape="0.00,200.00 3.20,200.00 0.00,200.00"/>
    <junction id="S" type="dead_end" x="0.00" y="-200.00" incLanes="sS_0" intLanes="" shape="0.00,-200.00 -3.20,-200.00 0.00,-200.00"/>
    <junction id="W" type="dead_end" x="-200.00" y="0.00" incLanes="wW_0" intLanes="" shape="-200.00,0.00 -200.00,3.20 -200.00,0.00"/>
    <junction id="e" type="priority" x="18.00" y="0.00" incLanes="Ee_0 se_0" intLanes=":e_0_0 :e_1_0 :e_2_0" shape="22.71,3.20 22.71,-3.20 20.90,-3.57 20.12,-4.04 19.44,-4.70 18.84,-5.54 18.33,-6.57 15.05,-6.13 15.76,-4.08 16.18,-2.04 16.32,-0.00 16.18,2.04 15.76,4.08 15.05,6.13 18.33,6.57 19.44,4.70 20.12,4.04 20.90,3.57 21.76,3.29">
        <request index="0" response="100" foes="100" cont="0"/>
        <request index="1" response="000" foes="000" cont="0"/>
        <request index="2" response="000" foes="001" cont="0"/>
    </junction>
    <junction id="n" type="priority" x="0.00" y="18.00" incLanes="Nn_0 en_0" intLanes=":n_0_0 :n_1_0 :n_2_0" shape="-3.20,22.71 3.20,22.71 3.57,20.90 4.04,20.12 4.70,19.44 5.54,18.84 6.57,18.33 6.13,15.05 4.08,15.76 2.04,16.18 0.00,16.32 -2.04,16.18 -4.08,15.76 -6.13,15.05 -6.57,18.33 -4.70,19.44 -4.04,20.12 -3.57,20.90 -3.29,21.76">
        <request index="0" response="100" foes="100" cont="0"/>
        <request index="1" response="000" foes="000" cont="0"/>
        <request index="2" response="000" foes="001" cont="0"/>
    </junction>
    <junction id="s" type="priority" x="0.00" y="-18.00" incLanes="Ss_0 ws_0" intLanes=":s_0_0 :s_1_0 :s_2_0" shape="6.13,-15.05 6.57,-18.33 4.70,-19.44 4.04,-20.12 3.57,-20.90 3.29,-21.76 3.20,-22.71 -3.20,-22.71 -3.57,-20.90 -4.04,-20.12 -4.70,-19.44 -5.54,-18.84 -6.57,-18.33 -6.13,-15.05 -4.08,-15.76 -2.04,-16.18 -0.00,-16.32 2.04,-16.18 4.08,-15.76">
        <request index="0" response="100" foes="100" cont="0"/>
        <request index="1" response="000" foes="000" cont="0"/>
        <request index="2" response="000" foes="001" cont="0"/>
    </junction>
    <junction id="w" type="priority" x="-18.00" y="0.00" incLanes="nw_0 Ww_0" intLanes=":w_0_0 :w_1_0 :w_2_0" shape="-18.33,6.57 -15.05,6.13 -15.76,4.08 -16.18,2.04 -16.32,0.00 -16.18,-2.04 -15.76,-4.08 -15.05,-6.13 -18.33,-6.57 -19.44,-4.70 -20.12,-4.04 -20.90,-3.57 -21.76,-3.29 -22.71,-3.20 -22.71,3.20 -20.90,3.57 -20.12,4.04 -19.44,4.70 -18.84,5.54">
        <request index="0" response="000" foes="000" cont="0"/>
        <request index="1" response="000" foes="100" cont="0"/>
        <request index="2" response="010" foes="010" cont="0"/>
    </junction>

    <connection from="Ee" to="en" fromLane="0" toLane="0" via=":e_0_0" dir="r" state="m" visibility="9.00"/>
    <connection from="Nn" to="nw" fromLane="0" toLane="0" via=":n_0_0" dir="r" state="m" visibility="9.00"/>
    <connection from="Ss" to="se" fromLane="0" toLane="0" via=":s_0_0" dir="r" state="m" visibility="9.00"/>
    <connection from="Ww" to="ws" fromLane="0" toLane="0" via=":w_2_0" dir="r" state="m" visibility="9.00"/>
    <connection from="en" to="nN" fromLane="0" toLane="0" via=":n_1_0" dir="r" state="M"/>
    <connection from="en" to="nw" fromLane="0" toLane="0" via=":n_2_0" dir="s" state="M"/>
    <connection from="nw" to="wW" fromLane="0" toLane="0" via=":w_0_0" dir="r" state="M"/>
    <connection from="nw" to="ws" fromLane="0" toLane="0" via=":w_1_0" dir="s" state="M"/>
    <connection from="se" to="eE" fromLane="0" toLane="0" via=":e_1_0" dir="r" state="M"/>
    <connection from="se" to="en" fromLane="0" toLane="0" via=":e_2_0" dir="s" state="M"/>
    <connection from="ws" to="sS" fromLane="0" toLane="0" via=":s_1_0" dir="r" state="M"/>
    <connection from="ws" to="se" fromLane="0" toLane="0" via=":s_2_0" dir="s" state="M"/>

    <connection from=":e_0" to="en" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":e_1" to="eE" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":e_2" to="en" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":n_0" to="nw" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":n_1" to="nN" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":n_2" to="nw" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":s_0" to="se" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":s_1" to="sS" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":s_2" to="se" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":w_0" to="wW" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":w_1" to="ws" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":w_2" to="ws" fromLane="0" toLane="0" dir="r" state="M"/>

    <roundabout nodes="e n s w" edges="en nw se ws"/>

</net>
