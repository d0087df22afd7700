name: triangle
topology:
  defaults:
    kind: linux
  nodes:
    A:
    B: {}
    C:
      image: frr
  links:
    - endpoints: ["A:eth1", "B:eth1"]
      vars: {bandwidth: 10G, metric: 10}
    - type: veth
      endpoints:
        - {node: B, interface: eth2}
        - {node: C, interface: eth1}
      labels: {bandwidth: 10G, metric: 10}
    - endpoints: ["A:eth2", "C:eth2"]
      vars: {bandwidth: 1G, metric: 100}
    - endpoints: ["A:eth3", "host:a-eth3"]
