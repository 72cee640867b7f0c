"""Takes one knee test over gRPC. docs/sessions.md says how to make the two modules that it imports.

python3 docs/examples/client.py 127.0.0.1:50051
"""

import os
import sys
import uuid

import grpc
from catengine.v1 import session_service_pb2 as messages
from catengine.v1 import session_service_pb2_grpc as service

address = sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:50051"
key = os.environ.get("CATENGINE_KEY")
headers = [("authorization", f"Bearer {key}")] if key else []

with grpc.insecure_channel(address) as channel:
    client = service.SessionServiceStub(channel)
    start = messages.StartSessionRequest(instrument_id="oks", preset="brief", request_id=str(uuid.uuid4()))
    session = client.StartSession(start, metadata=headers)
    while session.HasField("next_item"):
        item = session.next_item
        answer = item.options[2]  # The patient's choice goes here.
        print(f"{item.id}: {answer.value}")
        response = messages.SubmitResponseRequest(
            session_id=session.id, item_id=item.id, value=answer.value, revision=session.revision
        )
        session = client.SubmitResponse(response, metadata=headers)

print(f"theta {session.estimate.theta:.3f}, SEM {session.estimate.sem:.3f}")
