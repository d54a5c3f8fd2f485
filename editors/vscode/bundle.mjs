// Bundles the extension into one file, beside the licences of the packages that went into it.
import { build } from "esbuild";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";

const { metafile } = await build({
    entryPoints: ["extension.ts"],
    outfile: "out/extension.js",
    bundle: true,
    platform: "node",
    external: ["vscode"],
    metafile: true,
});

/** @param {string} folder */
function noticeOf(folder) {
    const licence = readdirSync(folder).find(name => /^licen[cs]e/i.test(name));
    if (licence === undefined) {
        throw new Error(`${folder} has no licence file`);
    }
    return `${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
}

const packages = new Set(Object.keys(metafile.inputs).flatMap(path => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
writeFileSync("out/NOTICES.txt", [...packages].sort().map(noticeOf).join("\n\n"));
