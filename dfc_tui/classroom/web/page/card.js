// The step's text, and a button for each action that the seat offers. All of it is set as text.

const TEXTS = ["title", "text", "verdict", "explanation", "footer", "message"];
const GROUPS = ["answers", "prompt", "parameters", "steering", "road", "way", "more", "lessons"];
const SPOKEN = { lower: "Lower it", raise: "Raise it" };

const byId = (id) => document.getElementById(id);

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

export class Card {
  // `act` takes an action's name, and what was typed for it.
  constructor(act) {
    this.act = act;
    this.drawn = {};
    byId("open-more").onclick = () => byId("more-dialog").showModal();
    byId("close-more").onclick = () => byId("more-dialog").close();
  }

  // Only what has changed is touched, or a field would lose what is being typed into it.
  show(card) {
    const changed = TEXTS.filter((id) => byId(id).textContent !== card[id]);
    for (const id of changed) byId(id).textContent = card[id];
    byId("message").classList.toggle("error", card.is_error);
    for (const group of GROUPS) {
      const offers = card.offers.filter((offer) => offer.group === group);
      const signature = JSON.stringify(offers);
      if (this.drawn[group] !== signature) {
        this.drawn[group] = signature;
        byId(group).replaceChildren(...this.controls(group, offers));
      }
    }
    byId("open-more").hidden = !byId("more").children.length;
    if (byId("open-more").hidden) byId("more-dialog").close();
    if (changed.includes("text")) byId("card").scrollTop = 0;
    if (changed.includes("verdict") && card.verdict) this.bringIntoView(byId("verdict"));
  }

  bringIntoView(part) {
    const top = part.getBoundingClientRect().top - byId("card").getBoundingClientRect().top;
    byId("card").scrollTop += top;
  }

  controls(group, offers) {
    if (group === "parameters" && offers.length) return [this.list(offers)];
    return offers.map((offer) => (offer.field ? this.field(offer) : this.button(offer)));
  }

  button(offer) {
    const button = element("button", { name: offer.name, textContent: offer.label });
    if (offer.name in SPOKEN) button.ariaLabel = SPOKEN[offer.name];
    if (offer.is_chosen) button.ariaPressed = "true";
    button.onclick = () => {
      byId("more-dialog").close();
      this.act(offer.name, "");
    };
    return button;
  }

  list(offers) {
    const list = element("select", { ariaLabel: "The parameter to change" });
    for (const offer of offers) list.add(new Option(offer.label, offer.name, false, offer.is_chosen));
    list.onchange = () => this.act(list.value, "");
    return list;
  }

  // A phone's pad of digits has no Enter, so the field has a button.
  field(offer) {
    const input = element("input", {
      name: offer.name,
      placeholder: offer.label,
      ariaLabel: offer.label,
      inputMode: offer.field === "number" ? "decimal" : "text",
      autocomplete: "off",
      maxLength: 100,
    });
    const form = element("form", { className: "field" });
    form.append(input, element("button", { textContent: "OK" }));
    form.onsubmit = (event) => {
      event.preventDefault();
      if (input.value || offer.group === "prompt") this.act(offer.name, input.value);
      input.value = "";
      input.blur();
    };
    return form;
  }
}
