"""The Redis Streams queue, batch jobs and the consumer that runs the corrector."""
