"""The page's HTML, which is the same for everyone but for the token that holds their address.

Panel builds a visitor's whole session in order to write it. Here it is written once, and a session
is built when its websocket connects. So any process or container can take a websocket, whichever
sent the HTML, and a link that is only fetched costs nothing.
"""

from typing import Any

from bokeh.util.token import generate_jwt_token, generate_session_id
from panel.io.resources import Resources
from panel.io.server import DocHandler, server_html_page_for_session
from panel.io.state import set_curdoc
from tornado.web import HTTPError, authenticated


class EmptyPage(DocHandler):
    @authenticated
    async def get(self, *arguments: Any, **options: Any) -> None:
        if not self.request.path.endswith("/"):
            await super().get(*arguments, **options)  # which redirects
            return
        self.settings["spare_pages"].hear()
        if "empty_page" not in self.settings:
            self.settings["empty_page"] = await self._around_the_token()
        self.set_header("Cache-Control", "no-store")
        self.write(self._token(self.request.arguments).join(self.settings["empty_page"]))

    def _token(self, arguments: dict[str, list[bytes]]) -> str:
        key, signed = self.application.secret_key, self.application.sign_sessions
        return generate_jwt_token(
            generate_session_id(key, signed),
            key,
            signed,
            extra_payload={"headers": {}, "cookies": {}, "arguments": arguments},
            expiration=self.application.session_token_expiration,
        )

    async def _around_the_token(self) -> list[str]:
        """From a session with no address, since nothing of this visitor's may reach the others."""
        token, context = self._token({}), self.application_context
        session, _ = await self.settings["spare_pages"].unvisited(context, self.request, token)
        session.request_expiration()
        document = session.document
        if not document.roots:  # Bokeh has logged why
            raise HTTPError(500)
        with set_curdoc(document):
            html = server_html_page_for_session(
                session,
                Resources.from_bokeh(self.application.resources()),
                document.title,
                token=token,
                template=document.template,
                template_variables=document.template_variables,
            )
        return html.split(token)
