user@A> show ted database extensive | display xml
<rpc-reply xmlns:junos="urn:example:junos">
  <ted-database-information xmlns="urn:example:junos-routing">
    <ted-database junos:style="extensive">
      <ted-database-id>A.00(10.0.0.1)</ted-database-id>
      <ted-database-type>Rtr</ted-database-type>
      <ted-link junos:style="database">
        <ted-link-to>B.00(10.0.0.2)</ted-link-to>
        <ted-link-local-address>10.1.12.1</ted-link-local-address>
        <ted-link-remote-address>10.1.12.2</ted-link-remote-address>
        <admin-groups><color>0x20</color><admin-group-name>core</admin-group-name></admin-groups>
        <ted-link-srlg>duct7</ted-link-srlg>
        <unknown-block><ted-link-igp-metric>999</ted-link-igp-metric></unknown-block>
        <ted-link-metric>1</ted-link-metric>
        <ted-link-igp-metric>10</ted-link-igp-metric>
        <ted-link-static-bandwidth>10Gbps</ted-link-static-bandwidth>
      </ted-link>
      <ted-link junos:style="database">
        <ted-link-to>C.02</ted-link-to>
        <ted-link-local-address>10.1.13.1</ted-link-local-address>
        <ted-link-remote-address>0.0.0.0</ted-link-remote-address>
        <ted-link-metric>1</ted-link-metric>
        <ted-link-igp-metric>100</ted-link-igp-metric>
        <ted-link-static-bandwidth>1000Mbps</ted-link-static-bandwidth>
      </ted-link>
    </ted-database>
    <ted-database junos:style="extensive">
      <ted-database-id>B.00(10.0.0.2)</ted-database-id>
      <ted-database-type>Rtr</ted-database-type>
      <ted-link junos:style="database">
        <ted-link-to>A.00(10.0.0.1)</ted-link-to>
        <ted-link-local-address>10.1.12.2</ted-link-local-address>
        <ted-link-remote-address>10.1.12.1</ted-link-remote-address>
        <ted-link-metric>1</ted-link-metric>
        <ted-link-igp-metric>10</ted-link-igp-metric>
        <ted-link-static-bandwidth>10Gbps</ted-link-static-bandwidth>
      </ted-link>
      <ted-link junos:style="database">
        <ted-link-to>C.00(10.0.0.3)</ted-link-to>
        <ted-link-local-address>10.1.23.2</ted-link-local-address>
        <ted-link-remote-address>10.1.23.3</ted-link-remote-address>
        <ted-link-metric>1</ted-link-metric>
        <ted-link-igp-metric>10</ted-link-igp-metric>
        <ted-link-static-bandwidth>10Gbps</ted-link-static-bandwidth>
      </ted-link>
    </ted-database>
    <ted-database junos:style="extensive">
      <ted-database-id>C.00(10.0.0.3)</ted-database-id>
      <ted-database-type>Rtr</ted-database-type>
      <ted-link junos:style="database">
        <ted-link-to>B.00(10.0.0.2)</ted-link-to>
        <ted-link-local-address>10.1.23.3</ted-link-local-address>
        <ted-link-remote-address>10.1.23.2</ted-link-remote-address>
        <ted-link-metric>1</ted-link-metric>
        <ted-link-igp-metric>10</ted-link-igp-metric>
        <ted-link-static-bandwidth>10Gbps</ted-link-static-bandwidth>
      </ted-link>
      <ted-link junos:style="database">
        <ted-link-to>C.02</ted-link-to>
        <ted-link-local-address>10.1.13.3</ted-link-local-address>
        <ted-link-remote-address>0.0.0.0</ted-link-remote-address>
        <ted-link-metric>1</ted-link-metric>
        <ted-link-igp-metric>100</ted-link-igp-metric>
        <ted-link-static-bandwidth>1000Mbps</ted-link-static-bandwidth>
      </ted-link>
    </ted-database>
    <ted-database junos:style="extensive">
      <ted-database-id>C.02</ted-database-id>
      <ted-database-type>Net</ted-database-type>
    </ted-database>
  </ted-database-information>
  <cli><banner>{master}</banner></cli>
</rpc-reply>

{master}
user@A>
