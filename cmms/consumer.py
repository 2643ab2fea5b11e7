"""The part of a worker that listens to the broker."""

from celery.worker import consumer


class Consumer(consumer.Consumer):
    def on_connection_error_after_connected(self, exc: Exception) -> None:
        # Kombu 5.7 would hand waiting messages back over the lost connection, and the AttributeError that follows
        # ends the worker. The sweeps do their work.
        for channel in self.connection.transport.channels:
            channel.do_restore = False
        super().on_connection_error_after_connected(exc)
