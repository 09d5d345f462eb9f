import { describeCases } from "./driver/suite";

describeCases("named", 213);
