// One question at a time, and how far the work has come.
"use strict";

const N_LIKELY = 4;
const STATUS_MILLISECONDS = 1500;
const page = { mode: sessionStorage.getItem("mode") ?? "teach", question: null, examples: {} };
const askingMode = () => (page.mode === "check" ? "check" : "teach");

function showStatus({ counts, goals, estimate, ...training }) {
  const [count, goal] = [counts[askingMode()], goals[askingMode()]];
  Object.assign(byId("bar"), { max: goal, value: count });
  byId("count").textContent = count < goal ? `${count} of ${goal} answers saved` : `${count} answers saved`;
  byId("training").textContent = training.problem
    ? `Training failed: ${training.problem}`
    : training.is_learning
      ? "Learning…"
      : training.is_rebuilding
        ? "Training in full…"
        : counts.teach ? "The tagger is up to date" : "";
  // A handful of words says next to nothing.
  byId("estimate").hidden = !(estimate?.words >= 20);
  byId("estimate").textContent = estimate ? `Words tagged right: ${estimate.text}.` : "";
}

function showQuestion(question) {
  const { sentence, word } = question;
  const isCheck = page.mode === "check";
  const token = tokenOf(sentence, word);
  const quoted = (text) => Object.assign(element("bdi", "word", text), { lang: document.body.dataset.lang });
  const isPart = sentence.tokens[token].words.length > 1;
  showSentence(byId("sentence"), sentence, token, token);
  byId("translation").textContent = sentence.translation;
  byId("prompt").replaceChildren(
    "What kind of word is ",
    quoted(sentence.words[word]),
    ...(isPart ? [" in ", quoted(sentence.tokens[token].text), "?"] : [" here?"]),
  );
  const buttons = question.tags.map((tag) => newTagButton(tag, page.examples, answer));
  const likely = buttons.splice(0, isCheck ? 0 : N_LIKELY);
  likely.forEach((button, k) => (button.querySelector("kbd").textContent = k + 1));
  byId("likely").replaceChildren(...likely);
  byId("unlikely").replaceChildren(...buttons);
  byId("about-check").hidden = !isCheck;
  byId("whole").hidden = isCheck;
  byId("wrong-cut").hidden = !sentence.can_mend;
  byId("always-label").hidden = !question.can_list;
  byId("always").checked = false;
}

function show(state) {
  Object.assign(page, { question: state.question, examples: state.examples });
  for (const mode of ["teach", "check", "try"]) byId(`go-${mode}`).ariaPressed = mode === page.mode;
  byId("trying").hidden = page.mode !== "try";
  byId("asking").hidden = page.mode === "try" || !state.question;
  byId("finished").hidden = page.mode === "try" || Boolean(state.question);
  byId("undo").disabled = byId("undo-last").disabled = !state.can_undo;
  if (state.question) showQuestion(state.question);
  showStatus(state.status);
  sessionStorage.setItem("mode", page.mode);
}

// The page moves on only when the server has replied, and it replies only when the change is on the disk.
async function send(name, body = {}) {
  try {
    const state = await request(name, { mode: askingMode(), ...body });
    page.mode = state.mode ?? page.mode;
    show(state);
  } catch (error) {
    if (error.status === 409) show(await request("state", { mode: askingMode() }));
    throw error;
  }
}

function answer(given) {
  const { sentence, word } = page.question;
  act(async () => {
    await send("answer", { sentence: sentence.id, word, answer: given, always: byId("always").checked });
    scrollTo(0, 0);
  });
}

for (const mode of ["teach", "check", "try"]) {
  byId(`go-${mode}`).onclick = () =>
    act(() => {
      page.mode = mode;
      return send("state");
    });
}
byId("unsure").onclick = () => answer("Unsure");
byId("undo").onclick = byId("undo-last").onclick = () => act(() => send("undo"));
byId("whole").onclick = () => openEditor(page.question.sentence.id, page.question.word);
byId("wrong-cut").onclick = () =>
  page.mode === "check" ? answer("WrongCut") : openCutter(page.question.sentence, page.question.word);

act(() => send("state"));
setInterval(() => document.hidden || request("status").then(showStatus, () => {}), STATUS_MILLISECONDS);
