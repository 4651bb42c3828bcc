// Bulk cleaning: upload a file as a job, follow it, and download the result.
import { apiKey, call, explain, json, keyHeader } from "./api.js";
import { byId, element, number, phrase } from "./view.js";

const POLL_MILLISECONDS = 500;
/** Tells the service what a file's name promises. It recognises the rest by their content. */
const MEDIA_TYPES = {
  csv: "text/csv",
  tsv: "text/tab-separated-values",
  jsonl: "application/x-ndjson",
};

/** The file in hand, with its upload and then its job. */
let current = null;

export function startCleaning() {
  const drop = byId("drop");
  byId("file").addEventListener("change", ({ target }) => {
    clean(target.files[0]);
    target.value = "";
  });
  drop.addEventListener("dragover", (event) => {
    event.preventDefault();
    drop.classList.add("over");
  });
  drop.addEventListener("dragleave", () => drop.classList.remove("over"));
  drop.addEventListener("drop", (event) => {
    event.preventDefault();
    drop.classList.remove("over");
    clean(event.dataTransfer.files[0]);
  });
  byId("retry").addEventListener("click", () => clean(current.file));
  byId("cancel").addEventListener("click", () => {
    stop();
    show("cancelled", phrase("cancelled"));
  });
  for (const button of byId("downloads").children) {
    button.addEventListener("click", () => download(button.value));
  }
}

async function clean(file) {
  if (!file) return;
  stop();
  const task = (current = { file, request: new XMLHttpRequest() });
  byId("job-name").textContent = file.name;
  byId("progress").removeAttribute("value");
  show("running", phrase("uploading"));
  try {
    task.job = await upload(task);
    while (!task.stopped && report(task.job)) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      task.job = await json(`jobs/${task.job.id}`).catch((problem) => {
        // A job outlives a restart of the service, so only a refusal ends the wait.
        if (problem.status >= 400 && problem.status < 429) throw problem;
        return task.job;
      });
    }
  } catch (problem) {
    if (!task.stopped) show("failed", explain(problem));
  }
}

/** Cancels the task in hand, unless it has finished. */
function stop() {
  if (!current || current.stopped || current.job?.state === "done") return;
  current.stopped = true;
  current.request.abort();
  if (current.job) call(`jobs/${current.job.id}`, {}, "DELETE").catch(() => {});
}

/** fetch() cannot report an upload's progress. */
function upload({ file, request }) {
  const parameters = { column: byId("column").value.trim(), encoding: byId("encoding").value };
  const type = MEDIA_TYPES[file.name.split(".").pop().toLowerCase()] ?? "application/octet-stream";
  request.open("POST", `v1/jobs?${new URLSearchParams(parameters)}`);
  request.responseType = "json";
  for (const header of Object.entries({ ...keyHeader(), "Content-Type": type })) {
    request.setRequestHeader(...header);
  }
  request.upload.onprogress = ({ loaded, total }) => (byId("progress").value = loaded / total || 0);
  return new Promise((resolve, reject) => {
    request.onloadend = () =>
      request.status === 202 ? resolve(request.response) : reject(request.response ?? { status: 0 });
    request.send(file);
  });
}

/** Shows a job's state, and returns whether it is still going. */
function report({ state, done, total, detail, notes = [] }) {
  const going = state === "queued" || state === "running";
  const remarks = [detail, ...notes].filter(Boolean).map((text) => element("small.muted", text));
  byId("progress").value = state === "done" ? 1 : done / total || 0;
  show(going ? "running" : state, phrase(state, [number(done), number(total)]), ...remarks);
  return going;
}

function show(state, ...message) {
  byId("job").hidden = false;
  byId("job-status").replaceChildren(...message);
  byId("retry").hidden = state === "running" || state === "done";
  byId("progress").hidden = !byId("retry").hidden;
  byId("cancel").hidden = state !== "running";
  byId("downloads").hidden = state !== "done";
}

async function download(format) {
  const { file, job } = current;
  const parameters = { format, apply: byId("apply-all").checked ? "suggest" : "rewrite" };
  const link = element("a");
  link.download = `${file.name.replace(/\.\w+(\.gz)?$/i, "")}.cleaned.${format}`;
  try {
    if (apiKey()) {
      // A link cannot carry the key, so the file passes through memory.
      const response = await call(`jobs/${job.id}/results`, parameters);
      link.href = URL.createObjectURL(await response.blob());
      setTimeout(() => URL.revokeObjectURL(link.href), 60000);
    } else {
      await call(`jobs/${job.id}`);
      link.href = `v1/jobs/${job.id}/results?${new URLSearchParams(parameters)}`;
    }
    link.click();
  } catch (problem) {
    byId("job-status").replaceChildren(explain(problem));
  }
}
