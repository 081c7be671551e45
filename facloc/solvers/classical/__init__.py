"""The paper's method and the two that it was compared with."""
