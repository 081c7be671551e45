"""The presenter view's controls, and drawing a slide to fill the screen."""

from html import escape
from pathlib import Path

import streamlit as st

from facloc.analysis.relevance import has_own_prices, leading
from facloc.figures import markup
from facloc.figures.charts import bar_chart
from facloc.figures.slides import Slide
from facloc.figures.symbols import legend_html
from facloc.model.scenario import settled
from facloc.ui import controls as choices
from facloc.ui import navigation, show
from facloc.ui.screen import screen
from facloc.ui.text import plain
from facloc.ui.visit import Visit, change, go_to

STYLE = Path(__file__).with_name("present.css")
# It sends the step to go to, not the key, so that presses made while a step is drawing all count.
_KEYS = """
export default function ({ data, setTriggerValue }) {
  const state = (window.faclocKeys ??= {})
  if (state.wanted === data.step) state.wanted = undefined
  document.removeEventListener("keydown", state.listen, true)
  state.listen = (event) => {
    const typing = event.target.closest?.("input:not([type=radio]), textarea, [role=slider]")
    if (typing || event.altKey || event.ctrlKey || event.metaKey) return
    if (event.key === "f") document.fullscreenElement ? document.exitFullscreen() : document.body.requestFullscreen()
    const forward = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, End: 99 }
    const move = { ...forward, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -99 }[event.key]
    if (!move) return
    event.preventDefault()
    event.stopPropagation()
    const from = Date.now() - state.at < 3000 ? state.wanted ?? data.step : data.step
    Object.assign(state, { wanted: Math.min(Math.max(from + move, 0), data.last), at: Date.now() })
    setTriggerValue("go", String(state.wanted))
  }
  document.addEventListener("keydown", state.listen, true)
  return () => document.removeEventListener("keydown", state.listen, true)
}
"""


def controls(visit: Visit, steps: list[str]) -> str:
    """The bar at the top. Returns the step in the link."""
    asked = st.query_params.get("step", "")
    now = steps.index(asked) if asked in steps else 0

    def go(number: object) -> None:
        st.query_params["step"] = dict(zip(map(str, range(len(steps))), steps, strict=True)).get(
            str(number), steps[now]
        )

    keys = st.components.v2.component("keys", js=_KEYS)
    keys(
        key="keys",
        data={"step": now, "last": len(steps) - 1},
        on_go_change=lambda: go(st.session_state["keys"].get("go")),
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False, key="controls"):
        st.page_link(
            navigation.page(navigation.HOME), label="Leave", icon=":material/close:", query_params=visit.query()
        )
        _scenario_switch(visit)
        st.space("stretch")
        _what_if(visit)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False, width="content"):
            st.button(
                "Back", icon=":material/chevron_left:", type="tertiary", on_click=go, args=(now - 1,), disabled=now == 0
            )
            st.markdown(
                f"{now + 1} of {len(steps)}",
                width="content",
                help="Arrow keys, Page Up and Page Down move; F fills the screen.",
            )
            st.button(
                "Next",
                icon=":material/chevron_right:",
                icon_position="right",
                type="tertiary",
                on_click=go,
                args=(now + 1,),
                disabled=now == len(steps) - 1,
            )
    return steps[now]


def _scenario_switch(visit: Visit) -> None:
    saved = {entry.id: entry for entry in visit.board.saved} if visit.board else {}
    st.session_state["shown"] = visit.namesake.id if visit.namesake else None

    def switch() -> None:
        if entry := saved.get(st.session_state["shown"]) or visit.opened:
            st.query_params.from_dict(visit.query_for(entry) | {"step": st.query_params.get_all("step")})

    if len(saved) > 5 or sum(len(entry.name) for entry in saved.values()) > 90:
        st.selectbox(
            "Scenario",
            list(saved),
            None,
            lambda id: saved[id].name,
            key="shown",
            on_change=switch,
            label_visibility="collapsed",
            width=420,
        )
    elif saved:
        st.pills(
            "Scenario",
            list(saved),
            format_func=lambda id: plain(saved[id].name),
            key="shown",
            on_change=switch,
            label_visibility="collapsed",
        )


def _what_if(visit: Visit) -> None:
    """A question from the room. The scenario from before it is kept, to measure the answer against."""
    start = st.session_state.get("presenting")
    if visit.saved_plan or start is None or start.case != visit.case:
        st.session_state["presenting"] = start = visit
    with st.popover("What if…", icon=":material/help:"):
        with st.container(horizontal=True):
            freight = settled(visit.scenario, visit.case.settings).freight or 0
            doubled = {"freight_change": 100 + 2 * (visit.scenario.freight_change or 0)}
            st.button(
                "Freight doubles",
                on_click=change,
                kwargs=doubled if has_own_prices(visit.case) else {"freight": 2 * freight},
            )
            st.button(
                "Back to where we were", on_click=go_to, args=(start.scenario,), disabled=start.query() == visit.query()
            )
        choices.draw(visit, leading(visit.case))
        with st.expander("Rules"):
            choices.draw(visit, choices.folded(visit, "rules"))


def draw(slide: Slide, remark: str = "") -> None:
    """Sized from the window, so that nothing scrolls."""
    room, top = screen(), f"<h1>{escape(slide.title)}</h1>" + f'<p class="remark">{escape(remark)}</p>' * bool(remark)
    top += markup.figures_html(slide.figures) if slide.figures else ""
    if slide.scene:
        zoom = max(min(room.height, room.width) / 700, 0.75)  # any smaller, and names cannot be read
        frame = slide.scene.frame(room.width / zoom, min(0.72 * room.height, room.width) / zoom)
        top += legend_html(slide.scene.legend) + show.map_image(slide.scene, frame)
    top += markup.points_html(slide.points) if slide.points else ""
    st.html(f'<div class="slide{" whole" * (not slide.charts)}{" wordy" * (len(slide.title) > 110)}">{top}</div>')
    for column, bars in zip(st.columns(len(slide.charts) or 1, gap="large"), slide.charts, strict=False):
        figure, size = bar_chart(bars), round(min(room.height / 42, room.width / 30))
        most = room.height * (0.32 if slide.figures else 0.52)
        figure["layout"] |= {"height": round(min(most, size * (4 + 3.2 * len(bars.values)))), "font": {"size": size}}
        figure["layout"]["yaxis"]["tickfont"]["size"] = figure["layout"]["xaxis"]["title"]["font"]["size"] = size
        with column:
            st.html(f'<div class="slide"><h2>{escape(bars.title)}</h2></div>')
            show.chart(figure, "")
