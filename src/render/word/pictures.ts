import { initWasm, Resvg } from "@resvg/resvg-wasm";
import type { Logo } from "../../document/blocks.js";
import { fontStack, packageFile } from "../fonts/faces.js";
import { type Markup, markup } from "../markup.js";
import type { Parts } from "./xml.js";

/** Pixels of the picture for each of the SVG's: about 300 to the inch on the page. */
const SHARPNESS = 3.2;
const EMU_PER_PIXEL = 9525;
const PAGE = { width: 640, height: 800 };
const LOGO = { width: 220, height: 80 };

let fonts: Promise<Uint8Array[]> | undefined;

/** Loads the rasteriser, once. It uses the report's own fonts alone, so a picture is the same on every machine. */
export async function pictureMaker(
  parts: Parts,
): Promise<{ figure(svg: string, alt: string): Markup; logo(logo: Logo): Markup }> {
  fonts ??= initWasm(packageFile("@resvg/resvg-wasm/index_bg.wasm")).then(() => {
    const files = new Set([400, 700].flatMap((weight) => fontStack("Arimo", weight)).map(({ file }) => file));
    return [...files].map((file) => packageFile(`${file}.woff2`));
  });
  const font = { fontBuffers: await fonts, defaultFontFamily: "Arimo" };
  const draw = (svg: string, most: typeof PAGE, alt: string) => {
    const natural = new Resvg(svg, { font: { fontBuffers: [] } });
    const size = fitted(natural, most);
    natural.free();
    const drawing = new Resvg(svg, { font, fitTo: { mode: "width", value: Math.round(size.width * SHARPNESS) } });
    const image = drawing.render();
    const png = image.asPng();
    image.free();
    drawing.free();
    return picture(parts, png, "png", size, alt);
  };
  return {
    figure: (svg, alt) => draw(svg, PAGE, alt),
    logo({ type, bytes }) {
      if (type === "image/svg+xml") return draw(new TextDecoder().decode(bytes), LOGO, "Logo");
      return picture(
        parts,
        bytes,
        type === "image/png" ? "png" : "jpeg",
        fitted(pixelSize(Buffer.from(bytes)), LOGO),
        "Logo",
      );
    },
  };
}

function fitted({ width, height }: typeof PAGE, most: typeof PAGE): typeof PAGE {
  const scale = Math.min(1, most.width / width, most.height / height);
  return { width: width * scale, height: height * scale };
}

/** From a PNG's first chunk, or a JPEG's start-of-frame segment. */
function pixelSize(bytes: Buffer): typeof PAGE {
  if (bytes[0] === 0x89 && bytes.length >= 24) return { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) };
  for (let at = 2; at + 9 <= bytes.length; at += 2 + bytes.readUInt16BE(at + 2)) {
    if (bytes[at + 1] >= 0xc0 && bytes[at + 1] <= 0xc3)
      return { width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5) };
  }
  return LOGO;
}

function picture(parts: Parts, bytes: Uint8Array, ending: string, { width, height }: typeof PAGE, alt: string): Markup {
  const number = parts.media.size + 1;
  const path = `media/picture${number}.${ending}`;
  parts.media.set(path, bytes);
  const [cx, cy] = [width, height].map((pixels) => Math.round(pixels * EMU_PER_PIXEL));
  return markup`<w:r><w:drawing><wp:inline><wp:extent cx="${cx}" cy="${cy}"/><wp:docPr id="${number}" name="Picture ${number}" descr="${alt}"/>
<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>
<pic:nvPicPr><pic:cNvPr id="${number}" name="Picture ${number}"/><pic:cNvPicPr/></pic:nvPicPr>
<pic:blipFill><a:blip r:embed="${parts.relation("image", path)}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="${cx}" cy="${cy}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>
</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`;
}
