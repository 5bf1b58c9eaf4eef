<?xml version="1.0" encoding="UTF-8"?>
<!-- Synthetic.
<timestep time="99"><vehicle id="ghost" x="0" y="0"/></timestep>
-->
<fcd-export>
    <timestep time="0.00">
        <vehicle id="car&amp;1" x="1.00" y="2.00" type="a > b" max="7"/>
    </timestep>
    <timestep time="1.00"><vehicle y='0' x='500' id='car&amp;1'/><person id="car&amp;1"
        x="1000" y="0"/></timestep>
    <timestep time="00:00:02">
        <person id="car&amp;1" x="1000" y="0"/>
    </timestep>
    <timestep time="3.00">
        <vehicle id="car&amp;1" x="990" y="0"/>
    </timestep>
    <timestep time="4.00"/>
    <timestep time="5.00"/>
</fcd-export>
