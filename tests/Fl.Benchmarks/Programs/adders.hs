bits :: Integer -> Integer -> [Bool]
bits 0 _ = []
bits width n = (n `mod` 2 == 1) : bits (width - 1) (n `div` 2)

ripple :: Bool -> [Bool] -> [Bool] -> ([Bool], Bool)
ripple carry [] [] = ([], carry)
ripple carry (a : as) (b : bs) = case ripple (a && b || carry && (a /= b)) as bs of (rest, out) -> (((a /= b) /= carry) : rest, out)

number :: [Bool] -> Integer
number [] = 0
number (b : bs) = (if b then 1 else 0) + 2 * number bs

plus :: Integer -> Integer -> Integer
plus x y = case ripple False (bits 16 x) (bits 16 y) of (total, carry) -> number total + (if carry then 65536 else 0)

main :: IO ()
main = print (length (filter (\x -> plus (x `mod` 65536) (x * 7 `mod` 65536) == x `mod` 65536 + x * 7 `mod` 65536) [1 .. 500000]))
