// Carries packets from the worklet to the server, on a thread of its own. Its first message starts
// it, and its second turns the microphone off. It posts one: why the server ended the stream.

import { SampleCounter } from "./counter.js";
import { Sender } from "./sender.js";

const CLOSING_MS = 1000;

self.onmessage = ({ data: { url, rate, began_ms }, ports: [worklet] }) => {
  const counter = new SampleCounter(rate);
  const sender = new Sender(url, rate, (why) => postMessage(why));
  worklet.onmessage = ({ data: { samples, clock_ms } }) => {
    for (const packet of counter.push(samples, (clock_ms - began_ms) / 1000)) sender.send(packet);
  };
  self.onmessage = () => {
    sender.close();
    setTimeout(close, CLOSING_MS);
  };
};
