"""Decision diagrams: how a function of many bits is held, built and measured."""
