"""Proofs of "no mapping" and of "optimal", in the VIPR format. `ilpiso.strength.proofs` checks them."""
