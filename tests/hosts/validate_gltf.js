// Runs Khronos's validator on each file, and fails if it finds an error in any.
const { readFileSync } = require("node:fs");
const { basename } = require("node:path");
const { validateBytes } = require("gltf-validator");

(async () => {
  for (const path of process.argv.slice(2)) {
    const { issues } = await validateBytes(new Uint8Array(readFileSync(path)));
    const serious = issues.messages.filter((message) => message.severity <= 1);
    const codes = [...new Set(serious.map((message) => message.code))].join(" ");
    console.log(`${basename(path)}: ${issues.numErrors} errors, ${issues.numWarnings} warnings ${codes}`);
    if (issues.numErrors > 0) {
      console.log(serious.slice(0, 5));
      process.exitCode = 1;
    }
  }
})();
