"""A visitor with no browser: it loads the page and speaks Bokeh's protocol over a websocket."""

import json
import re
import uuid

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


class SocketVisitor:
    @classmethod
    async def arrive(cls, url, query="", headers=None):
        self = cls()
        page = await AsyncHTTPClient().fetch(f"{url}?{query}", request_timeout=120)
        token = re.search(r'"token": ?"([^"]+)"', page.body.decode())[1]
        headers = {"Origin": url.rstrip("/")} | (headers or {})
        request = HTTPRequest(url.replace("http", "ws", 1) + "ws", headers=headers)
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self.socket.protocol.set_nodelay(True)  # as browsers do
        self.asked = self.bytes = 0
        await self._receive()  # ACK
        await self.send("PULL-DOC-REQ", {})
        roots = (await self._receive())["doc"]["roots"]
        bridge = next(root for root in roots if root["name"].endswith("Bridge"))
        self._bridge, self.view = bridge["id"], _plain(bridge["attributes"]["view"])
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}
        await self.send("PATCH-DOC", {"events": [event]})
        await self.change()
        return self

    async def send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            await self.socket.write_message(json.dumps(part))

    async def change(self, **words):
        """Ask for a change, and wait until every pane is current."""
        self.asked += 1
        request = _encoded({"id": self.asked, "words": {k: str(v) for k, v in words.items()}})
        event = {"kind": "ModelChanged", "model": {"id": self._bridge}, "attr": "request"}
        await self.send("PATCH-DOC", {"events": [event | {"new": request}]})
        while self.view["answered"] != self.asked or self.view["busy"]:
            for event in (await self._receive()).get("events", ()):
                if event.get("attr") == "view":
                    self.view = _plain(event["new"])
        return self.view

    async def _frame(self):
        if (frame := await self.socket.read_message()) is None:
            raise ConnectionError(f"closed with code {self.socket.close_code}")
        self.bytes += len(frame)
        return frame

    async def _receive(self):
        header, _, content = [json.loads(await self._frame()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._frame()
        if header["msgtype"] == "ERROR":
            raise RuntimeError(content)
        return content

    def leave(self):
        self.socket.close()


def _encoded(value):
    if isinstance(value, dict):
        return {"type": "map", "entries": [[key, _encoded(each)] for key, each in value.items()]}
    return value


def _plain(value):
    if isinstance(value, dict) and value.get("type") == "map":
        return {key: _plain(each) for key, each in value.get("entries", ())}
    return value
