"""From URL text to what the page shows. Not a public interface: the link is."""
