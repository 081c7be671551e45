export default function ({ data, parentElement, setStateValue }) {
  const page = document.querySelector('[data-testid="stMainBlockContainer"]')
  const probe = parentElement.host ?? parentElement
  const report = () => {
    const padding = parseFloat(getComputedStyle(page).paddingLeft)
    const ink = getComputedStyle(probe).color.match(/\d+/g)
    const now = [page.clientWidth - 2 * padding, window.innerHeight, Number(ink[1] > 128)]
    const moved = (i) => Math.abs(now[i] - data[i]) > 0.08 * data[i]
    if (moved(0) || moved(1) || now[2] !== data[2]) setStateValue("size", now)
  }
  const later = whenIdle(report)
  window.faclocScreen?.disconnect()
  window.faclocScreen = new ResizeObserver(later.soon)
  window.faclocScreen.observe(page)
  if (!window.faclocMeasured) report() // at once the first time, before a map is drawn in the wrong size or theme
  window.faclocMeasured = true
  return later.cancel
}
