<?xml version="1.0" encoding="ISO-8859-1"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>GBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="A"><coordinates><x>2.35</x><y>48.85</y></coordinates></node>
   <node id="B"><coordinates><x>4.35</x><y>50.85</y></coordinates></node>
   <node id="C"><coordinates><x>8.68</x><y>50.11</y></coordinates></node>
  </nodes>
  <links>
   <link id="A_B"><source>A</source><target>B</target>
    <preInstalledModule><capacity>10.0</capacity><cost>0.0</cost></preInstalledModule>
    <routingCost>10.0</routingCost></link>
   <link id="B_C"><source>B</source><target>C</target><routingCost>10.0</routingCost>
    <additionalModules><addModule><capacity>10.0</capacity><cost>5.0</cost></addModule></additionalModules></link>
   <link id="A_C"><source>A</source><target>C</target>
    <preInstalledModule><capacity>1.0</capacity><cost>0.0</cost></preInstalledModule>
    <routingCost>100.0</routingCost></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="A_to_C"><source>A</source><target>C</target><demandValue> 2.0 </demandValue></demand>
 </demands>
</network>
