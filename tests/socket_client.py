"""A visitor with no browser: it loads the page and speaks Bokeh's protocol over a websocket."""

import asyncio
import html
import json
import re
import uuid
from concurrent.futures import ThreadPoolExecutor

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


def run(coroutine, seconds=180):
    """In a thread, because Playwright may hold this one's event loop."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, asyncio.wait_for(coroutine, seconds)).result()


class SocketVisitor:
    @classmethod
    async def arrive(cls, url, query="", headers=None, socket_at=None):
        """`socket_at` is another server for the websocket, as a proxy might choose."""
        self = cls()
        page = await AsyncHTTPClient().fetch(f"{url}?{query}", headers=headers, request_timeout=120)
        token = re.search(r'"token": ?"([^"]+)"', page.body.decode())[1]
        headers = {"Origin": url.rstrip("/")} | (headers or {})
        request = HTTPRequest(
            (socket_at or url).replace("http", "ws", 1) + "ws", headers=headers, request_timeout=120
        )
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self.socket.protocol.set_nodelay(True)  # as browsers do
        self.port = self.socket.protocol.stream.socket.getsockname()[1]  # at this end
        self.asked = self.bytes = 0
        await self._receive()  # ACK
        await self.send("PULL-DOC-REQ", {})
        self._models = {}
        self._learn(await self._receive())
        self._browser = next(
            k for k, each in self._models.items() if "largest_upload" in each.get("_data", ())
        )
        await self.send("PATCH-DOC", {"events": [_event("document_ready")]})
        return await self.change()

    async def send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            await self.socket.write_message(json.dumps(part))

    async def change(self, **words):
        """Type these into their boxes, and wait until every pane is current."""
        for word, value in words.items():
            event = {"kind": "ModelChanged", "model": {"id": self._find(word)}, "attr": "value"}
            await self.send("PATCH-DOC", {"events": [event | {"new": str(value)}]})
        self.asked += 1
        await self._tell(asked=self.asked)
        while self._status["answered"] != self.asked or self._status["busy"]:
            self._learn(await self._receive())
        return self

    async def go(self, query):
        """Follow a link within the page."""
        await self._tell(go=query)
        return await self.change()

    async def _tell(self, **data):
        event = _event("data_event", model={"id": self._browser}, data=_map(data))
        await self.send("PATCH-DOC", {"events": [event]})

    @property
    def _status(self):
        return {"busy": True, "answered": 0} | self._models[
            self._models[self._browser]["data"]["id"]
        ]

    @property
    def address(self):
        return self._status["address"]

    def text(self, name):
        return html.unescape(self._models[self._find(name)].get("text", ""))

    def _find(self, name):
        named = {
            k: each.get("html_attributes", {}).get("entries", ())
            for k, each in self._models.items()
        }
        return next(key for key, entries in named.items() if ["id", name] in entries)

    def _learn(self, part):
        """Keep the attributes of every model, as the server's messages give and change them."""
        if isinstance(part, dict):
            if part.get("kind") == "ModelChanged":
                self._models[part["model"]["id"]][part["attr"]] = part["new"]
            elif part.get("type") == "object" and "id" in part:
                own = self._models[part["id"]] = dict(part.get("attributes", {}))
                own["_data"] = own.get("data", {}).get("attributes", ())
            part = list(part.values())
        for each in part if isinstance(part, list) else ():
            self._learn(each)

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


def _map(entries):
    return {"type": "map", "entries": list(map(list, entries.items()))}


def _event(name, **values):
    event = {"type": "event", "name": name, "values": _map(values)}
    return {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
