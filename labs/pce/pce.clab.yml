name: 'pce'
topology:
  defaults:
    kind: linux
    image: frr:10.3
    sysctls:
      net.mpls.platform_labels: 1048575
  nodes:
    'head':
      binds:
        - head-daemons:/etc/frr/daemons
        - head.conf:/etc/frr/frr.conf
    'north':
      binds:
        - daemons:/etc/frr/daemons
        - north.conf:/etc/frr/frr.conf
    'south':
      binds:
        - daemons:/etc/frr/daemons
        - south.conf:/etc/frr/frr.conf
    'tail':
      binds:
        - daemons:/etc/frr/daemons
        - tail.conf:/etc/frr/frr.conf
    'pce':
      image: frr-te:0.2.0
      binds:
        - pce-daemons:/etc/frr/daemons
        - pce.conf:/etc/frr/frr.conf
  links:
    - endpoints: ["head:eth1", "north:eth1"]
    - endpoints: ["north:eth2", "tail:eth1"]
    - endpoints: ["head:eth2", "south:eth1"]
    - endpoints: ["south:eth2", "tail:eth2"]
    - endpoints: ["head:eth3", "pce:eth1"]
