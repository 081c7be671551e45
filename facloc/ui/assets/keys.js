// It sends the step to go to, not the key, so that presses made while a step is drawing all count.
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
