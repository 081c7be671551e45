// The browser's half of facloc/ui/live_map.py. A view is a centre (x, y) and a scale, in Web Mercator.
const CLICK_SLACK = 6 // pixels that a hand may slip during a click, however long the button is held
const CLICK_REACH = 14 // pixels from which a click finds the nearest marker
const MOST_PINS = 500 // that keep their size during a zoom; thousands would make it slow
const REST = 200 // milliseconds without a move, after which the view is drawn again
const SIZE_SLACK = 0.03 // a picture that is this near the right size is stretched, and not drawn again

export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".map")
  root.mapView ??= new MapView(root)
  root.mapView.show(data, setStateValue)
}

class MapView {
  constructor(root) {
    this.root = root
    this.picture = root.querySelector(".picture")
    this.tip = root.querySelector(".tip")
    this.host = root.getRootNode().host
    this.view = null // the whole map
    this.pointers = new Map()
    this.sizeReport = whenIdle(() => this.reportSize())
    this.listen()
  }

  listen() {
    const { root, picture } = this
    picture.onpointerdown = (event) => this.press(event)
    picture.onpointermove = (event) => (this.pointers.has(event.pointerId) ? this.drag(event) : this.hover(event))
    picture.onpointerup = (event) => this.release(event)
    picture.onpointercancel = (event) => this.pointers.delete(event.pointerId)
    picture.onpointerleave = () => (this.tip.hidden = true)
    picture.ondblclick = (event) => this.zoom(event.shiftKey ? 0.5 : 2, this.fromMiddle(event))
    picture.addEventListener("wheel", (event) => this.wheel(event), { passive: false })
    root.querySelector(".closer").onclick = () => this.zoom(2)
    root.querySelector(".further").onclick = () => this.zoom(0.5)
    root.querySelector(".jump").onclick = () => this.moveTo(this.view ? null : this.data.centre)
    root.querySelector(".fill").onclick = () =>
      document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen?.()
    const resizes = new ResizeObserver(() => (root.isConnected ? this.fit() : resizes.disconnect()))
    for (const element of [root, document.body, this.host.closest("[data-testid=stMainBlockContainer]")]) {
      resizes.observe(element)
    }
  }

  show(data, report) {
    const old = this.data
    this.data = data
    this.report = report
    if (data.extent !== old?.extent) this.view = data.isWhole ? null : data.drawn
    if (data.svg !== old?.svg) this.replacePicture(data.svg)
    for (const trait of ["movable", "clickable", "streets"]) this.root.classList.toggle(trait, data[trait])
    this.ring(data.chosen)
    this.fit()
  }

  replacePicture(svg) {
    this.picture.innerHTML = svg
    this.picture.firstElementChild.removeAttribute("viewBox")
    this.pins = [...this.picture.querySelectorAll(".pin")].slice(-MOST_PINS) // sites and names come last
    for (const title of this.picture.querySelectorAll("title")) {
      title.parentElement.dataset.tip = title.textContent // the browser's own tooltips are slow to come
      title.remove()
    }
  }

  ring(place) {
    for (const ring of this.picture.querySelectorAll(".chosen")) ring.remove()
    for (const marker of this.picture.querySelectorAll(".marker")) {
      if (marker.dataset.place !== place) continue
      const ring = document.createElementNS(marker.namespaceURI, "circle")
      ring.setAttribute("class", "chosen")
      ring.setAttribute("r", marker.firstElementChild.getBBox().width / 2 + 3)
      marker.append(ring)
    }
  }

  // Takes the height that the window has left. A map that is about to be replaced keeps the one it has.
  fit() {
    const { root, data } = this
    const width = root.clientWidth
    if (!width) return
    if (!root.style.height || !this.host.closest("[data-stale=true]")) {
      const top = this.host.getBoundingClientRect().top + this.host.closest("[data-testid=stMain]").scrollTop
      const height = Math.max(innerHeight - top - data.limits.below, data.limits.leastHeight * innerHeight)
      root.style.height = `${Math.round(Math.min(height, data.limits.tallest * width))}px`
    }
    this.draw()
    this.sizeReport.soon()
  }

  reportSize() {
    const size = [this.root.clientWidth, this.root.clientHeight]
    const drawn = [this.data.drawn.width, this.data.drawn.height]
    const differs = size.some((length, side) => Math.abs(length - drawn[side]) > SIZE_SLACK * length)
    if (!this.root.isConnected || !differs || String(size) === this.reportedSize) return
    this.reportedSize = String(size)
    this.report("size", size)
  }

  get shown() {
    const { whole } = this.data
    const stretch = Math.min(this.root.clientWidth / whole.width, this.root.clientHeight / whole.height)
    return this.view ?? { ...whole, scale: whole.scale * stretch }
  }

  draw() {
    const { root, shown } = this
    const { drawn } = this.data
    const zoom = shown.scale / drawn.scale
    const across = (drawn.x - shown.x) * shown.scale
    const down = (drawn.y - shown.y) * shown.scale
    const left = across + (root.clientWidth - zoom * drawn.width) / 2
    const top = down + (root.clientHeight - zoom * drawn.height) / 2
    this.picture.querySelector(".world").setAttribute("transform", `translate(${left} ${top}) scale(${zoom})`)
    for (const pin of this.pins) pin.style.setProperty("--shrink", this.view ? 1 / zoom : 1)
    root.classList.toggle("moved", Boolean(this.view))
    root.querySelector(".jump").textContent = this.view ? "Whole map" : "Crowded centre"
    const streets = `translate(${across}px, ${down}px) scale(${zoom})`
    this.host.closest('[class*="st-key-map_"]').style.setProperty("--street-transform", streets)
  }

  moveTo(view) {
    if (!this.data.movable) return
    this.view = view && { x: view.x, y: view.y, scale: view.scale }
    this.tip.hidden = true
    this.draw()
    clearTimeout(this.viewTimer)
    this.viewTimer = setTimeout(() => this.report("view", { ...this.view, extent: this.data.extent }), REST)
  }

  // Keeps still the point that is `at` pixels from the middle.
  zoom(times, at = { x: 0, y: 0 }) {
    const { x, y, scale } = this.shown
    const next = Math.min(Math.max(scale * times, this.data.whole.scale / 3), this.data.limits.closest)
    const shift = 1 / scale - 1 / next
    this.moveTo({ x: x + at.x * shift, y: y + at.y * shift, scale: next })
  }

  wheel(event) {
    if (!this.data.movable) return
    event.preventDefault()
    const pixels = event.deltaMode ? 30 * event.deltaY : event.deltaY
    this.zoom(2 ** -Math.min(Math.max(pixels / 200, -1), 1), this.fromMiddle(event))
  }

  fromMiddle({ clientX, clientY }) {
    const box = this.root.getBoundingClientRect()
    return { x: clientX - box.x - box.width / 2, y: clientY - box.y - box.height / 2 }
  }

  press(event) {
    if (event.button) return
    this.picture.setPointerCapture(event.pointerId)
    this.pointers.set(event.pointerId, this.fromMiddle(event))
    // What is under the pointer now counts, since the picture may be replaced before the button comes up.
    this.click = this.pointers.size === 1 ? { place: this.placeAt(event) } : null
  }

  drag(event) {
    const from = this.pointers.get(event.pointerId)
    const to = this.fromMiddle(event)
    if (this.click && apart(from, to) <= CLICK_SLACK) return
    this.click = null
    this.pointers.set(event.pointerId, to)
    const other = [...this.pointers.values()].find((pointer) => pointer !== to)
    if (other) return this.zoom(apart(to, other) / (apart(from, other) || 1), other)
    if (event.pointerType === "touch" && !this.view) return // one finger scrolls the page until the map is zoomed
    const { x, y, scale } = this.shown
    this.moveTo({ x: x - (to.x - from.x) / scale, y: y - (to.y - from.y) / scale, scale })
  }

  release(event) {
    const place = this.pointers.delete(event.pointerId) && this.click?.place
    this.click = null
    if (event.pointerType === "touch") this.tip.hidden = true
    if (!place || !this.data.clickable) return
    this.ring(place)
    this.report("click", { place, at: Date.now() }) // the time makes a second click on the same place count
  }

  // The marker or name under the pointer, or else the nearest marker of the same panel, or else the zone.
  placeAt({ target, clientX, clientY }) {
    const hit = target.closest("[data-place]")
    if (hit?.matches(".pin")) return hit.dataset.place
    const panel = target.closest(".inset") ?? this.picture.querySelector(".world")
    let nearest = { place: hit?.dataset.place, distance: hit ? CLICK_SLACK : CLICK_REACH }
    for (const marker of panel.querySelectorAll(":scope > .marker")) {
      const { e: x, f: y } = marker.getScreenCTM()
      const distance = Math.hypot(x - clientX, y - clientY)
      if (distance < nearest.distance) nearest = { place: marker.dataset.place, distance }
    }
    return nearest.place
  }

  hover(event) {
    const { root, tip } = this
    const words = event.target.closest("[data-tip]")?.dataset.tip
    this.picture.classList.toggle("over-place", Boolean(event.target.closest("[data-place]")))
    tip.hidden = !words
    if (!words) return
    tip.textContent = words
    const { x, y } = this.fromMiddle(event)
    const beside = (at, room, length) => Math.max(room / 2 + at + (at > 0 ? -length - 14 : 14), 0)
    tip.style.left = `${beside(x, root.clientWidth, tip.offsetWidth)}px`
    tip.style.top = `${beside(y, root.clientHeight, tip.offsetHeight)}px`
  }
}

function apart(one, other) {
  return Math.hypot(one.x - other.x, one.y - other.y)
}
