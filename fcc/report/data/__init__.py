"""What the store holds, as frames for the charts and the sections."""
