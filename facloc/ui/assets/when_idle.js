// Telling the server anything starts the page again, and that drops a press of a button which it is still working on.
// So what nobody asked for waits until the page has stopped running and the viewer has let go.
const RUNNING = "[data-test-script-state=running], [data-test-script-state=rerunRequested]"
const QUIET = 250 // milliseconds

// Returns a function that has `act` run once, at the next quiet moment after its last call, and one that cancels that.
function whenIdle(act) {
  if (!window.faclocInput) {
    window.faclocInput = { at: -Infinity }
    const note = () => (window.faclocInput.at = performance.now())
    for (const kind of ["pointerdown", "click", "keydown"]) document.addEventListener(kind, note, true)
  }
  let timer
  const cancel = () => clearTimeout(timer)
  const isBusy = () => document.querySelector(RUNNING) || performance.now() - window.faclocInput.at < 2 * QUIET
  const soon = () => {
    cancel()
    timer = setTimeout(() => (isBusy() ? soon() : act()), QUIET)
  }
  return { soon, cancel }
}

