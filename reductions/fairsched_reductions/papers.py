"""The papers whose proofs the reductions follow."""

REPETITIVE = "Hermelin, Molter, Niedermeier, Pinedo and Shabtay"
UTILITY = "Nicosia, Pacifici and Pferschy"
MMS = "Jansen, Lassota, Tutas and Vetta"
MOSP = "Durand and Pascual"
