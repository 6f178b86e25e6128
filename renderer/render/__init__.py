"""From a study to define.xml, and from that to its page."""
