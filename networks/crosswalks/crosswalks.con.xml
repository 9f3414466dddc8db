<connections>
    <crossing node="C" edges="NC CN" priority="true"/>
    <crossing node="C" edges="EC CE" priority="true"/>
    <crossing node="C" edges="SC CS" priority="true"/>
    <crossing node="C" edges="WC CW" priority="true"/>
</connections>
