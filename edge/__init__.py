"""What runs on a device: the wire protocol, sensor decoders, the spool and the agent."""
