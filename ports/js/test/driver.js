import { createInterface } from "node:readline";
import { createDriver } from "./requests.js";

const answer = createDriver();
for await (const request of createInterface({ input: process.stdin })) console.log(answer(request));
