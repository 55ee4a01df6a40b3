"""Routing and scheduling through one inbound and one outbound door (Yazdani et al. 2017)."""
