"""Which columns make up the PVS, once it is known who voted and where the votes are."""
