//! A drawing that can be panned, zoomed and picked from.
//!
//! Only what is near the viewport is put into the page. A gesture just moves that layer, which the
//! browser does without painting, and the layer is drawn again once the gesture rests.

use std::sync::Arc;
use std::time::Duration;

use cmake_reply_core::graph::diagram::Diagram;
use cmake_reply_core::graph::drawing::Drawing;
use cmake_reply_core::graph::layout::{Point, Rect};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::camera::{Camera, LEGIBLE_SCALE};
use super::scene;
use crate::browser;
use crate::widgets::{Derived, action, block, empty};

#[derive(Clone, Copy, PartialEq)]
pub enum Pick {
    Node(usize),
    Edge(usize),
}

type Handler<T> = Arc<dyn Fn(&Diagram, T) + Send + Sync>;

pub struct Canvas {
    pub drawing: Derived<Drawing>,
    pub selected: Signal<Option<Pick>>,
    pub found: Signal<Vec<usize>>,
    /// The node that the drawing is about.
    pub home: Signal<Option<usize>>,
    /// Within a page that scrolls, the wheel zooms only with Ctrl.
    pub is_embedded: bool,
    pub on_pick: Handler<Option<Pick>>,
    /// A double click.
    pub on_activate: Handler<usize>,
}

const REST: Duration = Duration::from_millis(90);
const DRAG_THRESHOLD: f32 = 4.0;
const KEY_STEP: f32 = 80.0;
const ZOOM_STEP: f32 = 1.3;

pub fn canvas(Canvas { drawing, selected, found, home, is_embedded, on_pick, on_activate }: Canvas) -> AnyView {
    let stage = Stage::new(drawing);
    Effect::new(move || {
        drawing.get();
        stage.element.track();
        stage.open(home.get_untracked());
    });
    Effect::new(move || {
        let picked = selected.get().and_then(|pick| if let Pick::Node(node) = pick { Some(node) } else { None });
        if let Some(node) = picked.or(found.read().first().copied()) {
            stage.reveal(node);
        }
    });
    browser::on_resize(stage.element, move || stage.resize());

    // A hovered node is known by its drawing too, since the drawing can change under the mouse.
    let hovered = RwSignal::new(None::<(usize, usize)>);
    let identity = move || Arc::as_ptr(&drawing.get()).addr();
    let lit = Memo::new(move |_| {
        hovered.get().filter(|&(of, _)| of == identity()).map(|(_, node)| Pick::Node(node)).or(selected.get())
    });
    let hover = move |node: Option<usize>| {
        let node = node.map(|node| (untrack(identity), node));
        if hovered.try_get_untracked().is_some_and(|current| current != node) {
            hovered.set(node);
        }
    };
    let on_move = move |event: PointerEvent| {
        if !stage.drag(&event) {
            hover(stage.under(&event).and_then(|point| drawing.get_untracked().node_at(point)));
        }
    };
    let on_click = move |event: MouseEvent| {
        let (Some(point), Some(camera)) =
            (stage.under(&event).filter(|_| !stage.gesture.read_value().has_moved), stage.camera.get_untracked())
        else {
            return;
        };
        let drawing = drawing.get_untracked();
        let pick = drawing
            .node_at(point)
            .map(Pick::Node)
            .or_else(|| drawing.edge_at(point, 6.0 / camera.scale).map(Pick::Edge));
        match pick {
            Some(Pick::Node(node)) if event.detail() == 2 => on_activate(&drawing.diagram, node),
            _ => on_pick(&drawing.diagram, pick),
        }
    };
    let on_wheel = move |event: WheelEvent| {
        if let Some(pivot) = stage.in_viewport(&event).filter(|_| !is_embedded || event.ctrl_key()) {
            event.prevent_default();
            let pixels =
                event.delta_y() as f32 * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
            // A touchpad's pinch arrives as small steps with Ctrl.
            let factor = (-pixels * if event.ctrl_key() { 0.01 } else { 0.002 }).clamp(-0.4, 0.4).exp();
            stage.change(|camera| camera.zoomed(factor, pivot).panned(-event.delta_x() as f32, 0.0));
        }
    };
    let transform = move || {
        let (now, drawn) = (stage.camera.get()?, stage.drawn.get()?);
        let window = window_of(drawn);
        let (x, y) = (window.x * now.scale + now.offset.x, window.y * now.scale + now.offset.y);
        Some(format!("translate({}px, {}px) scale({})", x.round(), y.round(), now.scale / drawn.scale))
    };
    let window = Signal::derive(move || stage.drawn.get().map(|drawn| (window_of(drawn), drawn.scale)));
    let is_zoomed_in = Memo::new(move |_| {
        !is_embedded && stage.camera.get().is_some_and(|camera| !camera.shows_all_of(drawing.get().layout.bounds))
    });
    view! {
        <div class="stage">
            <div
                class="viewport"
                class:embedded=is_embedded
                node_ref=stage.element
                tabindex="0"
                role="application"
                aria-label="Dependency graph. Arrow keys pan, plus and minus zoom, and 0 fits it. Its nodes and edges are also listed."
                on:pointerdown=move |event| stage.press(&event)
                on:pointermove=on_move
                on:pointerup=move |event| stage.release(&event)
                on:pointercancel=move |event| stage.release(&event)
                on:pointerleave=move |_| hover(None)
                on:click=on_click
                on:wheel=on_wheel
                on:keydown=move |event| stage.on_key(&event)
            >
                <div class="layer" style:transform=move || transform().unwrap_or_default()>{scene::scene(drawing, window, lit, found, home)}</div>
            </div>
            {move || drawing.get().diagram.nodes.is_empty().then(|| empty("Nothing to draw", "Change or clear the filters."))}
            {block("zoom", (
                view! { <button aria-label="Zoom in" on:click=move |_| stage.change(|camera| camera.zoomed_in_place(ZOOM_STEP))>"+"</button> },
                view! { <button aria-label="Zoom out" on:click=move |_| stage.change(|camera| camera.zoomed_in_place(1.0 / ZOOM_STEP))>"−"</button> },
                action("Fit", move || stage.fit()),
            ))}
            {move || is_zoomed_in.get().then(|| minimap(stage, drawing.get()))}
        </div>
    }
    .into_any()
}

/// The part of the drawing that is put into the page.
fn window_of(camera: Camera) -> Rect {
    let sight = camera.in_sight();
    sight.grown(sight.width / 2.0, sight.height / 2.0)
}

fn minimap(stage: Stage, drawing: Arc<Drawing>) -> AnyView {
    let bounds = drawing.layout.bounds;
    let jump = move |event: PointerEvent| {
        if let Some(map) = event.current_target().filter(|_| event.buttons() == 1) {
            let map = map.unchecked_into::<Element>().get_bounding_client_rect();
            let (x, y) = (
                (f64::from(event.client_x()) - map.left()) / map.width(),
                (f64::from(event.client_y()) - map.top()) / map.height(),
            );
            stage.change(|camera| camera.centred_on(Point { x: x as f32 * bounds.width, y: y as f32 * bounds.height }));
        }
    };
    let sight = move || stage.camera.get().map(Camera::in_sight).unwrap_or_default();
    let percent = |part: f32, whole: f32| format!("{}%", part / whole * 100.0);
    view! {
        <div class="minimap" aria-hidden="true" on:pointerdown=jump on:pointermove=jump>
            <svg viewBox=format!("0 0 {} {}", bounds.width, bounds.height) preserveAspectRatio="none">{scene::blocks(&drawing, bounds)}</svg>
            <div
                style:left=move || percent(sight().x, bounds.width)
                style:top=move || percent(sight().y, bounds.height)
                style:width=move || percent(sight().width, bounds.width)
                style:height=move || percent(sight().height, bounds.height)
            ></div>
        </div>
    }
    .into_any()
}

#[derive(Clone, Copy)]
struct Stage {
    element: NodeRef<Div>,
    drawing: Derived<Drawing>,
    camera: RwSignal<Option<Camera>>,
    /// The camera for which the layer was last drawn.
    drawn: RwSignal<Option<Camera>>,
    gesture: StoredValue<Gesture>,
}

#[derive(Default)]
struct Gesture {
    pointers: Vec<(i32, Point)>,
    has_moved: bool,
    redraw: Option<TimeoutHandle>,
}

impl Stage {
    fn new(drawing: Derived<Drawing>) -> Self {
        Self {
            element: NodeRef::new(),
            drawing,
            camera: RwSignal::new(None),
            drawn: RwSignal::new(None),
            gesture: StoredValue::default(),
        }
    }

    fn viewport(self) -> Option<Point> {
        let element = self.element.try_get_untracked()??;
        Some(Point { x: element.client_width() as f32, y: element.client_height() as f32 })
            .filter(|size| size.x > 0.0 && size.y > 0.0)
    }

    fn show(self, camera: Camera) {
        self.camera.set(Some(camera));
        self.drawn.set(Some(camera));
    }

    fn open(self, home: Option<usize>) {
        let Some(viewport) = self.viewport() else { return };
        let Drawing { layout, diagram } = &*self.drawing.get_untracked();
        let mut degrees = vec![0; layout.nodes.len()];
        diagram.edges.iter().flat_map(|edge| [edge.from, edge.to]).for_each(|node| degrees[node] += 1);
        let interest = home.or_else(|| (0..degrees.len()).max_by_key(|&node| degrees[node]));
        let interest = interest.and_then(|node| layout.nodes.get(node)).unwrap_or(&layout.bounds).centre();
        self.show(Camera::opening(layout.bounds, interest, viewport));
    }

    fn fit(self) {
        self.change(|camera| Camera::fitting(self.drawing.get_untracked().layout.bounds, camera.viewport));
    }

    fn resize(self) {
        match (self.viewport(), self.camera.try_get_untracked()) {
            (Some(viewport), Some(Some(camera))) if camera.viewport != viewport => {
                self.change(|camera| Camera { viewport, ..camera }.centred_on(camera.in_sight().centre()));
            }
            (Some(_), Some(None)) => self.open(None),
            _ => {}
        }
    }

    fn reveal(self, node: usize) {
        let rect = self.drawing.get_untracked().layout.nodes.get(node).copied();
        if let (Some(rect), Some(camera)) = (rect, self.camera.get_untracked())
            && !(camera.shows_all_of(rect) && camera.scale >= LEGIBLE_SCALE / 2.0)
        {
            self.show(Camera { scale: camera.scale.max(LEGIBLE_SCALE), ..camera }.centred_on(rect.centre()));
        }
    }

    fn change(self, change: impl FnOnce(Camera) -> Camera) {
        let Some(Some(camera)) = self.camera.try_get_untracked() else { return };
        self.camera.set(Some(change(camera)));
        let redraw = move || _ = self.camera.try_get_untracked().map(|camera| self.drawn.set(camera));
        let earlier =
            std::mem::replace(&mut self.gesture.write_value().redraw, set_timeout_with_handle(redraw, REST).ok());
        earlier.inspect(|earlier| earlier.clear());
    }

    fn in_viewport(self, event: &MouseEvent) -> Option<Point> {
        let corner = self.element.try_get_untracked()??.get_bounding_client_rect();
        Some(Point {
            x: event.client_x() as f32 - corner.left() as f32,
            y: event.client_y() as f32 - corner.top() as f32,
        })
    }

    fn under(self, event: &MouseEvent) -> Option<Point> {
        let point = self.in_viewport(event)?;
        Some(self.camera.get_untracked()?.to_drawing(point))
    }

    fn press(self, event: &PointerEvent) {
        let (Some(point), Some(element), 0) = (self.in_viewport(event), self.element.get_untracked(), event.button())
        else {
            return;
        };
        element.set_pointer_capture(event.pointer_id()).ok();
        let mut gesture = self.gesture.write_value();
        gesture.pointers.push((event.pointer_id(), point));
        gesture.has_moved = gesture.pointers.len() > 1;
    }

    fn release(self, event: &PointerEvent) {
        self.gesture.try_update_value(|gesture| gesture.pointers.retain(|&(id, _)| id != event.pointer_id()));
    }

    /// Pans with one pointer and pinches with two. Returns whether the pointer is pressed.
    fn drag(self, event: &PointerEvent) -> bool {
        let Some(now) = self.in_viewport(event) else { return false };
        let distance = |a: Point, b: Point| (a.x - b.x).hypot(a.y - b.y);
        let mut gesture = self.gesture.write_value();
        let Some(moved) = gesture.pointers.iter().position(|&(id, _)| id == event.pointer_id()) else { return false };
        let before = gesture.pointers[moved].1;
        gesture.has_moved |= distance(before, now) > DRAG_THRESHOLD;
        if gesture.has_moved {
            gesture.pointers[moved].1 = now;
            let other = gesture.pointers.iter().find(|&&(id, _)| id != event.pointer_id()).map(|&(_, other)| other);
            drop(gesture);
            self.change(|camera| match other {
                Some(other) => camera.zoomed(distance(now, other).max(1.0) / distance(before, other).max(1.0), other),
                None => camera.panned(now.x - before.x, now.y - before.y),
            });
        }
        true
    }

    fn on_key(self, event: &KeyboardEvent) {
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "ArrowLeft" => self.change(|camera| camera.panned(KEY_STEP, 0.0)),
            "ArrowRight" => self.change(|camera| camera.panned(-KEY_STEP, 0.0)),
            "ArrowUp" => self.change(|camera| camera.panned(0.0, KEY_STEP)),
            "ArrowDown" => self.change(|camera| camera.panned(0.0, -KEY_STEP)),
            "+" | "=" => self.change(|camera| camera.zoomed_in_place(ZOOM_STEP)),
            "-" => self.change(|camera| camera.zoomed_in_place(1.0 / ZOOM_STEP)),
            "0" => self.fit(),
            _ => return,
        }
        event.prevent_default();
    }
}
