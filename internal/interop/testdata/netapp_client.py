"""Calls Cinder's NetApp REST client: netapp_client.py PORT CA_FILE USER PASSWORD SVM < CALLS

CALLS is a JSON list of {"method", "args"}. Each prints a line: "ok", or ONTAP's error code.
"""
import json
import sys
from unittest import mock

port, ca_file, user, password, svm = sys.argv[1:]
FAKE = ("127.0.0.1", int(port))


def only_the_fake(event, args):
    if event == "socket.connect" and args[1] != FAKE:
        raise RuntimeError(f"a connection to {args[1]} was stopped")


sys.addaudithook(only_the_fake)

# Cinder probes the default route on import.
from oslo_utils import netutils
netutils.get_my_ipv4 = lambda: "127.0.0.1"

from cinder import objects
objects.register_all()
from cinder.volume.drivers.netapp.dataontap.client import api, client_cmode, client_cmode_rest

# The constructor also sets up SSH and ZAPI, which the fake does not speak. Any use of these stand-ins fails.
with mock.patch.object(api, "SSHUtil", return_value=None), mock.patch.object(client_cmode, "Client", return_value=None):
    client = client_cmode_rest.RestClient(
        hostname=FAKE[0], port=FAKE[1], transport_type="https", ssl_cert_path=ca_file,
        username=user, password=password, vserver=svm, api_trace_pattern=None)

for call in json.load(sys.stdin):
    try:
        getattr(client, call["method"])(**call["args"])
        print("ok")
    except api.NaApiError as error:
        print(error.code)
        print(error, file=sys.stderr)
