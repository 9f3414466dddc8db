<?xml version="1.0" encoding="UTF-8"?>


<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="0.00,0.00" convBoundary="-174.96,-200.00,173.21,200.00" origBoundary="-174.96,-200.00,173.21,200.00" projParameter="!"/>

    <edge id=":C_0" function="internal">
        <lane id=":C_0_0" index="0" speed="10.00" length="32.01" shape="12.11,11.03 -15.61,-4.97"/>
    </edge>
    <edge id=":C_1" function="internal">
        <lane id=":C_1_0" index="0" speed="10.00" length="32.00" shape="3.50,-16.00 3.50,16.00"/>
    </edge>
    <edge id=":C_2" function="internal">
        <lane id=":C_2_0" index="0" speed="10.00" length="32.01" shape="-15.61,4.97 12.11,-11.03"/>
    </edge>

    <edge id="Cout1" from="C" to="out1" priority="1" spreadType="center" shape="3.50,16.00 3.50,200.00">
        <lane id="Cout1_0" index="0" speed="10.00" length="184.00" shape="3.50,16.00 3.50,200.00"/>
    </edge>
    <edge id="Cout2" from="C" to="out2" priority="1" spreadType="center" shape="-15.61,-4.97 -174.96,-96.97">
        <lane id="Cout2_0" index="0" speed="10.00" length="184.00" shape="-15.61,-4.97 -174.96,-96.97"/>
    </edge>
    <edge id="Cout3" from="C" to="out3" priority="1" spreadType="center" shape="12.11,-11.03 171.46,-103.03">
        <lane id="Cout3_0" index="0" speed="10.00" length="184.00" shape="12.11,-11.03 171.46,-103.03"/>
    </edge>
    <edge id="in1C" from="in1" to="C" priority="1" spreadType="center" shape="3.50,-200.00 3.50,-16.00">
        <lane id="in1C_0" index="0" speed="10.00" length="184.00" shape="3.50,-200.00 3.50,-16.00"/>
    </edge>
    <edge id="in2C" from="in2" to="C" priority="1" spreadType="center" shape="171.46,103.03 12.11,11.03">
        <lane id="in2C_0" index="0" speed="10.00" length="184.00" shape="171.46,103.03 12.11,11.03"/>
    </edge>
    <edge id="in3C" from="in3" to="C" priority="1" spreadType="center" shape="-174.96,96.97 -15.61,4.97">
        <lane id="in3C_0" index="0" speed="10.00" length="184.00" shape="-174.96,96.97 -15.61,4.97"/>
    </edge>

    <junction id="C" type="priority" x="0.00" y="0.00" incLanes="in2C_0 in1C_0 in3C_0" intLanes=":C_0_0 :C_1_0 :C_2_0" shape="1.90,16.00 5.10,16.00 5.27,13.91 5.79,12.42 6.65,11.52 7.86,11.22 9.41,11.52 11.31,12.42 12.91,9.64 8.27,6.43 5.49,3.21 4.56,0.00 5.49,-3.21 8.27,-6.43 12.91,-9.64 11.31,-12.42 9.41,-11.52 7.86,-11.22 6.65,-11.52 5.79,-12.42 5.27,-13.91 5.10,-16.00 1.90,-16.00 1.44,-10.37 0.04,-6.35 -2.28,-3.94 -5.53,-3.14 -9.70,-3.94 -14.81,-6.36 -16.41,-3.58 -14.69,-2.39 -13.65,-1.19 -13.31,0.00 -13.65,1.19 -14.69,2.39 -16.41,3.58 -14.81,6.36 -9.70,3.94 -5.53,3.14 -2.28,3.94 0.04,6.35 1.44,10.37">
        <request index="0" response="100" foes="110" cont="0"/>
        <request index="1" response="101" foes="101" cont="0"/>
        <request index="2" response="000" foes="011" cont="0"/>
    </junction>
    <junction id="in1" type="dead_end" x="0.00" y="-200.00" incLanes="" intLanes="" shape="1.90,-200.00 5.10,-200.00"/>
    <junction id="in2" type="dead_end" x="173.21" y="100.00" incLanes="" intLanes="" shape="172.26,101.64 170.66,104.42"/>
    <junction id="in3" type="dead_end" x="-173.21" y="100.00" incLanes="" intLanes="" shape="-174.16,98.36 -175.76,95.58"/>
    <junction id="out1" type="dead_end" x="0.00" y="200.00" incLanes="Cout1_0" intLanes="" shape="5.10,200.00 1.90,200.00"/>
    <junction id="out2" type="dead_end" x="-173.21" y="-100.00" incLanes="Cout2_0" intLanes="" shape="-175.76,-95.58 -174.16,-98.36"/>
    <junction id="out3" type="dead_end" x="173.21" y="-100.00" incLanes="Cout3_0" intLanes="" shape="170.66,-104.42 172.26,-101.64"/>

    <connection from="in1C" to="Cout1" fromLane="0" toLane="0" via=":C_1_0" dir="s" state="m"/>
    <connection from="in2C" to="Cout2" fromLane="0" toLane="0" via=":C_0_0" dir="s" state="m"/>
    <connection from="in3C" to="Cout3" fromLane="0" toLane="0" via=":C_2_0" dir="s" state="M"/>

    <connection from=":C_0" to="Cout2" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_1" to="Cout1" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_2" to="Cout3" fromLane="0" toLane="0" dir="s" state="M"/>

</net>
