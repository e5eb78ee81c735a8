#!/usr/bin/env python3
"""Sends a job file to a farm's queue, and waits for it to end. Needs pika.

usage: RENDERFARM_BROKER=amqp://USER:PASSWORD@HOST:5672/ submit.py JOB.json

It prints each finished file's key in the farm's store.
"""

import json
import os
import sys
import uuid
from pathlib import Path

import pika

SUBMIT_QUEUE = "renderfarm-submit"


def submit(broker: str, job: bytes) -> int:
    with pika.BlockingConnection(pika.URLParameters(broker)) as connection:
        channel = connection.channel()
        channel.confirm_delivery()

        # Declaring the queue lets the job wait there for a coordinator that has not started yet.
        channel.queue_declare(SUBMIT_QUEUE, durable=True)

        # This queue ends with the connection. A service that must never miss a reply names a durable one.
        replies: str = channel.queue_declare("", exclusive=True).method.queue

        # Sending the same message_id again is safe: the farm answers with the same job.
        submission = str(uuid.uuid4())
        properties = pika.BasicProperties(
            message_id=submission, correlation_id=submission, reply_to=replies, delivery_mode=2
        )
        channel.basic_publish("", SUBMIT_QUEUE, job, properties)

        for _, _, body in channel.consume(replies, auto_ack=True):
            reply = json.loads(body)
            print(reply["event"], reply["jobId"] or "", file=sys.stderr)
            for error in reply["errors"]:
                print(f"{error['path']}: {error['message']}", file=sys.stderr)
            for output in reply["outputs"]:
                print(output["key"])
            if reply["event"] != "accepted":
                return 0 if reply["event"] == "completed" else 1
    return 1


if __name__ == "__main__":
    if len(sys.argv) != 2 or "RENDERFARM_BROKER" not in os.environ:
        sys.exit(__doc__)
    sys.exit(submit(os.environ["RENDERFARM_BROKER"], Path(sys.argv[1]).read_bytes()))
