"""Who waits for whom: in databases, in a JVM and among the holders of file locks."""
